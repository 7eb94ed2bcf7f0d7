package dev.countersign.engine.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Change;
import dev.countersign.engine.Reference;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Which merge requests a policy leaves alone, and who may waive it on the others. Service accounts may only push. */
record BypassSettings(List<BranchPair> branches, People people, List<Long> serviceAccounts) {

    record BranchPair(BranchName source, BranchName target) {}

    record BranchName(String text, boolean isPattern) {
        boolean matches(String branch) {
            return isPattern ? BranchPattern.matches(text, branch) : text.equals(branch);
        }
    }

    List<Reference> pushers() {
        return serviceAccounts.stream()
                .map(id -> new Reference(Reference.Kind.USER, id, null))
                .toList();
    }

    /** Anyone can give a fork's branch any name, so a fork ("owner:branch") is never exempt. */
    boolean exempts(Change change) {
        return !change.sourceBranch().contains(":")
                && branches.stream()
                        .anyMatch(pair -> pair.source().matches(change.sourceBranch())
                                && pair.target().matches(change.targetBranch()));
    }

    static BypassSettings parse(YamlFields settings) {
        List<BranchPair> branches = settings.get("branches").items().stream()
                .map(entry -> pair(entry.fields()))
                .toList();
        List<Reference> references = new ArrayList<>();
        references.addAll(settings.get("users").list(entry -> References.entry(Reference.Kind.USER, entry)));
        references.addAll(settings.get("groups").list(entry -> References.entry(Reference.Kind.GROUP, entry)));
        List<Role> roles = settings.get("roles").list(entry -> entry.choice(Role.class));
        List<Long> customRoles = settings.get("custom_roles").list(BypassSettings::id);
        if (!settings.get("access_tokens").items().isEmpty()) {
            settings.get("access_tokens")
                    .warn(
                            "is not enforced: a host does not say which token pushes. List the token's user under \"service_accounts\".");
        }
        List<Long> serviceAccounts = settings.get("service_accounts").list(BypassSettings::id);
        settings.warnOfOthers();
        return new BypassSettings(branches, new People(List.copyOf(references), roles, customRoles), serviceAccounts);
    }

    private static Optional<Long> id(YamlValue entry) {
        YamlFields fields = entry.fields();
        Optional<Long> id = fields.required("id").integer(0, Long.MAX_VALUE);
        fields.warnOfOthers();
        return id;
    }

    private static BranchPair pair(YamlFields fields) {
        BranchPair pair = new BranchPair(
                branchName(fields.required("source").fields()),
                branchName(fields.required("target").fields()));
        fields.warnOfOthers();
        return pair;
    }

    private static BranchName branchName(YamlFields fields) {
        fields.requireOneOf("name", "pattern");
        Optional<String> name = fields.get("name").name();
        Optional<String> pattern = fields.get("pattern").name();
        if (name.filter(text -> text.contains("*")).isPresent()) {
            fields.get("name").warn("is matched exactly here. Write \"pattern\" to use a wildcard.");
        }
        fields.warnOfOthers();
        return new BranchName(pattern.or(() -> name).orElse(""), pattern.isPresent());
    }
}
