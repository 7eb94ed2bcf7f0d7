package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;

import dev.countersign.db.tables.records.PoliciesRecord;
import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.PolicyScope;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/**
 * Whether a policy binds a project, and why. Whether comes from the links, as it does for decisions, and why from the
 * engine's scope.
 *
 * @param scopeKeys the keys of {@code policy_scope} that settle it, if it comes to them
 */
public record Applicability(boolean applies, Code code, String message, List<String> scopeKeys) {
    public enum Code {
        APPLIES,
        HELD,
        NOT_LINKED,
        DISABLED,
        OUT_OF_SCOPE,
        NOT_ENFORCED,
        OUT_OF_STEP
    }

    /** A scan execution policy has no links, so its projects are those that it would bind. */
    static Select<Record1<UUID>> projectsOf(UUID policy, PolicyType type) {
        if (type.binds()) {
            return PolicyLinks.projectsOf(List.of(policy));
        }
        return DSL.select(DSL.field(DSL.name("reached", "project_id"), UUID.class))
                .from(PolicyLinks.candidates()
                        .where(POLICIES.ID.eq(policy), POLICIES.ENABLED.isTrue(), ScopeSql.inScope())
                        .asTable("reached", "project_id", "policy_id", "namespace_id"));
    }

    /** Empty if the policy has been deleted. */
    static Optional<Applicability> of(Tx tx, UUID policyKey, Project project) {
        return tx.sql().fetchOptional(POLICIES, POLICIES.ID.eq(policyKey)).map(policy -> {
            List<Boolean> held = tx.sql()
                    .fetch(
                            POLICY_PROJECT_LINKS,
                            POLICY_PROJECT_LINKS.PROJECT_ID.eq(project.key()),
                            POLICY_PROJECT_LINKS.POLICY_ID.eq(policyKey))
                    .getValues(POLICY_PROJECT_LINKS.HELD);
            Applicability expected = expected(tx, policy, project);
            if (expected.applies() ? held.contains(false) : held.isEmpty()) {
                return expected;
            }
            if (!expected.applies() && !held.contains(false)) {
                return new Applicability(
                        true,
                        Code.HELD,
                        "The project left the policy's reach on its Git host, and stays bound until an owner where the"
                                + " policy is linked releases it. " + expected.message(),
                        expected.scopeKeys());
            }
            return new Applicability(
                    !held.isEmpty(),
                    Code.OUT_OF_STEP,
                    "The stored link is wrong, and resyncSecurityPolicies mends it. " + expected.message(),
                    expected.scopeKeys());
        });
    }

    private static Applicability expected(Tx tx, PoliciesRecord policy, Project project) {
        List<String> linkedAt = PolicyConfigurations.inForce(tx, project).stream()
                .filter(link -> link.policyProjectKey().equals(policy.getPolicyProjectId()))
                .map(link -> Namespaces.get(tx, link.namespaceKey()).fullPath())
                .sorted()
                .toList();
        if (linkedAt.isEmpty()) {
            return new Applicability(
                    false,
                    Code.NOT_LINKED,
                    "The policy project is not linked to " + project.fullPath() + " or to any group above it.",
                    List.of());
        }
        if (!policy.getEnabled()) {
            return new Applicability(false, Code.DISABLED, "The policy is disabled.", List.of());
        }
        PolicyType type = PolicyType.valueOf(policy.getType());
        PolicyScope.Verdict scope = type.parse(Blob.load(tx, policy.getChecksum(), String.class))
                .scope()
                .judge(
                        Governances.facts(tx, project, Governance.NONE),
                        PolicyReferences.bindings(tx, List.of(policy.getId())).getOrDefault(policy.getId(), List.of()));
        List<String> keys =
                scope.deciding().stream().map(PolicyScope.Answer::key).toList();
        String why = keys.isEmpty()
                ? "the policy has no policy_scope"
                : Wording.all(scope.deciding().stream()
                        .map(PolicyScope.Answer::reason)
                        .toList());
        if (!scope.includes()) {
            return new Applicability(false, Code.OUT_OF_SCOPE, "The project is out of scope: " + why + ".", keys);
        }
        String reached =
                "The policy is linked to " + Wording.all(linkedAt) + ", and the project is in scope: " + why + ".";
        return type.binds()
                ? new Applicability(true, Code.APPLIES, reached, keys)
                : new Applicability(false, Code.NOT_ENFORCED, reached + " Nothing runs scan execution policies.", keys);
    }
}
