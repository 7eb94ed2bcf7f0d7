package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A policy's {@code approval_settings}. The branch settings are for the caller to enforce, and never affect a verdict.
 *
 * @param blockGroupBranchModification follows {@code blockBranchModification} when the policy does not set it
 * @param groupBranchExceptions the groups that {@code blockGroupBranchModification} spares
 * @param restrictions these act only while the policy is violated
 */
public record PolicySettings(
        boolean blockBranchModification,
        boolean preventPushing,
        boolean blockGroupBranchModification,
        List<Reference> groupBranchExceptions,
        Set<Restriction> restrictions) {
    private static final PolicySettings OFF = new PolicySettings(false, false, false, List.of(), Set.of());
    private static final String GROUP_KEY = "block_group_branch_modification";

    /** A limit on whose approval counts, named as its key is. */
    public enum Restriction {
        PREVENT_APPROVAL_BY_AUTHOR,
        PREVENT_APPROVAL_BY_COMMIT_AUTHOR,
        REMOVE_APPROVALS_WITH_NEW_COMMIT,
        REQUIRE_PASSWORD_TO_APPROVE
    }

    static PolicySettings parse(YamlFields settings, boolean warnOnly) {
        Predicate<YamlValue> isOn = value -> {
            if (warnOnly && value.isOn()) {
                value.warn("is not enforced under \"enforcement_type: warn\".");
            }
            return value.isOn();
        };
        Set<Restriction> restrictions = Stream.of(Restriction.values())
                .filter(restriction -> isOn.test(settings.get(Wording.spelling(restriction))))
                .collect(Collectors.toUnmodifiableSet());
        boolean preventPushing = isOn.test(settings.get("prevent_pushing_and_force_pushing"));
        boolean block = isOn.test(settings.get("block_branch_modification"));
        YamlValue olderBlock = settings.get("block_unprotecting_branches");
        olderBlock.warn("is an older spelling. Write \"block_branch_modification\".");
        block |= isOn.test(olderBlock);

        YamlValue group = settings.get(GROUP_KEY);
        List<Reference> exceptions = List.of();
        if (group.isMapping()) {
            YamlFields details = group.fields();
            group = details.required("enabled");
            exceptions = details.get("exceptions").list(PolicySettings::exception);
            details.warnOfOthers();
        }
        boolean blockGroup = group.isPresent() ? isOn.test(group) : block;

        warnIfOn(settings.get("prevent_editing_approval_rules"), "Countersign has no approval rules outside policies.");
        warnIfOn(
                settings.get("remove_code_owner_approvals_with_new_commit"),
                "GitLab's policies do not use code owners here.");
        settings.warnOfOthers();
        return warnOnly ? OFF : new PolicySettings(block, preventPushing, blockGroup, exceptions, restrictions);
    }

    private static Optional<Reference> exception(YamlValue value) {
        if (!value.is(YamlNode.Kind.TEXT)) {
            return References.entry(Reference.Kind.GROUP, value);
        }
        value.warn("is plain text, an older spelling. Write {id: NUMBER} or {full_path: PATH}.");
        return References.byName(Reference.Kind.GROUP, value);
    }

    private static void warnIfOn(YamlValue value, String reason) {
        if (value.isOn()) {
            value.warn("is not enforced: " + reason);
        }
    }
}
