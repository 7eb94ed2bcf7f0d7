package dev.countersign.evidence;

import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;

import dev.countersign.access.Caller;
import dev.countersign.audit.Audit;
import dev.countersign.engine.LinkMode;
import dev.countersign.evidence.format.EvidenceRecord;
import dev.countersign.evidence.format.Heading;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps as evidence those entries of the audit trail that change what policies ask, whom they reach, or what is waived. */
@Component
class AuditedEvidence {
    private static final Map<String, String> POLICY_CHANGES = Map.ofEntries(
            Map.entry("policy.create", "A policy was added."),
            Map.entry("policy.update", "A policy was changed."),
            Map.entry("policy.delete", "A policy was removed."),
            Map.entry("repository_file.update", "A repository's own policy file or CODEOWNERS changed."),
            Map.entry("policy_project.link", "A policy project was linked."),
            Map.entry("policy_project.unlink", "A policy project was unlinked."),
            Map.entry("policy_project.set_mode", "The link's mode was set, for all its projects."),
            Map.entry(
                    "policy_project.set_enforcement",
                    "The enforcement of an observing link was turned on or off for some projects."),
            Map.entry("link_accounts.assign", "The exempt bots or the break-glass accounts were changed."),
            Map.entry("policy_bot.switch", "The repository was switched from policy-bot."),
            Map.entry("policy_bot.switch_back", "The repository was switched back to policy-bot."),
            Map.entry("policy_hold.release", "Policies that were held after a change on the host were released."),
            Map.entry("branch_hold.accept", "A change to a branch's gate on the host was accepted."),
            Map.entry("branch_rule.update", "A branch rule was changed."),
            Map.entry("branch_rule.delete", "A branch rule was removed."),
            Map.entry("emergency_group.assign", "The emergency group was changed."),
            Map.entry("project.set_compliance_frameworks", "The project's frameworks were changed."),
            Map.entry("project.set_default_branch", "The project's default branch was changed."),
            Map.entry("project.archive", "The project was archived."),
            Map.entry("project.unarchive", "The project was taken out of the archive."),
            Map.entry("repository.set_properties", "The repository's custom properties changed."),
            Map.entry("repository.vanish", "The host no longer shows the repository."),
            Map.entry("project.transfer", "The project was moved."),
            Map.entry("group.transfer", "The group was moved."));

    /** These have no group or project for a target. */
    private static final Map<String, String> SETTINGS = Map.of(
            "organization.update",
            "The organization's settings were changed.",
            "host_connection.set_settings",
            "A connection's settings were changed.",
            "host_connection.release",
            "A connection was released, so nothing on its host is gated.",
            "host_connection.resume",
            "A released connection was put to use again.");

    private static final Map<String, String> WAIVERS = Map.of(
            "waiver.request",
            "A waiver was asked for.",
            "waiver.grant",
            "A waiver was granted.",
            "waiver.emergency",
            "An emergency waiver was taken.",
            "waiver.review",
            "An emergency waiver was reviewed.",
            "gate.review",
            "What a break-glass account did was reviewed.",
            "waiver.revoke",
            "A waiver was revoked or declined.",
            "policy.bypass",
            "A policy was bypassed, or its warning dismissed.");

    @EventListener
    void on(NamespaceEvents.Deleting event) {
        Namespace namespace = event.namespace();
        Records.add(
                event.tx(),
                Records.heading(
                        event.tx(),
                        Heading.Kind.POLICY_CHANGE,
                        namespace.fullPath(),
                        Caller.of(event.tx()).map(Caller::label).orElse(null),
                        "It was deleted.",
                        Map.of("action", "namespace.delete")),
                Scopes.in(event.tx(), namespace.key()));
    }

    @EventListener
    void on(Audit.Recorded entry) {
        if (SETTINGS.containsKey(entry.action())) {
            Records.add(
                    entry.tx(),
                    Records.heading(
                            entry.tx(),
                            Heading.Kind.POLICY_CHANGE,
                            "",
                            entry.actor(),
                            SETTINGS.get(entry.action()),
                            details(entry)),
                    Scopes.everywhere(entry.tx()));
        }

        boolean ofWaiver = WAIVERS.containsKey(entry.action());
        String summary = (ofWaiver ? WAIVERS : POLICY_CHANGES).get(entry.action());
        if (summary == null) {
            return;
        }
        Tx tx = entry.tx();
        // A merge request is written path!number.
        String path = entry.target().replaceFirst("![0-9]+$", "");
        UUID place = Namespaces.find(tx, path).orElseThrow().key();
        Map<String, Object> details = details(entry);
        Heading heading = Records.heading(
                tx, ofWaiver ? Heading.Kind.WAIVER : Heading.Kind.POLICY_CHANGE, path, entry.actor(), summary, details);
        Records.add(
                tx,
                new EvidenceRecord(
                        heading,
                        details.get("checksum") instanceof String text && !text.isEmpty() ? List.of(text) : List.of(),
                        null),
                ofWaiver ? Scopes.in(tx, place) : scopes(tx, entry, place));
        if (entry.details().get("mode") == LinkMode.OBSERVE) {
            Gaps.begin(
                    tx,
                    "link " + place,
                    path,
                    "The policies that are linked here were only observed, but for where enforcement was turned on.",
                    Map.of(),
                    Scopes.over(tx, List.of(place)));
        } else if (entry.details().get("mode") == LinkMode.ENFORCE
                || entry.action().equals("policy_project.unlink")) {
            Gaps.end(tx, "link " + place);
        }
    }

    private static Map<String, Object> details(Audit.Recorded entry) {
        Map<String, Object> details = new HashMap<>(entry.details());
        details.put("action", entry.action());
        details.put("target", entry.target());
        // Whoever issues a token can act in its user's name.
        Caller.of(entry.tx())
                .map(caller -> caller.credential().issuedBy())
                .ifPresent(issuer -> details.put(
                        "tokenIssuedBy", Users.get(entry.tx(), issuer).username()));
        return details;
    }

    private static Set<String> scopes(Tx tx, Audit.Recorded entry, UUID place) {
        List<UUID> reached = new ArrayList<>(List.of(place));
        if (entry.action().startsWith("policy.")) {
            reached.addAll(tx.sql()
                    .fetch(POLICY_CONFIGURATIONS, POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(place))
                    .getValues(POLICY_CONFIGURATIONS.NAMESPACE_ID));
        }
        Set<String> scopes = Scopes.over(tx, reached);
        // The group that it has left must show that.
        if (entry.action().endsWith(".transfer")
                && entry.details().get("from") instanceof String from
                && from.contains("/")) {
            Namespaces.find(tx, from.substring(0, from.lastIndexOf('/')))
                    .ifPresent(parent -> scopes.addAll(Scopes.in(tx, parent.key())));
        }
        return scopes;
    }
}
