package dev.countersign.engine.manifest;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.PolicyEntry;
import dev.countersign.engine.gitlab.PolicyScope;
import dev.countersign.engine.gitlab.RuleText;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.engine.rego.RegoSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A policy-bot or Rego file of a policy project, with what the manifest says of it. While there is no valid text to
 * enforce, it has neither a {@code policy} nor a {@code rego}.
 *
 * @param text the file; without either, why there is none
 */
public record ListedPolicy(
        Listing listing,
        @Nullable BotPolicy policy,
        @Nullable RegoSource rego,
        String text) implements PolicyEntry {
    /** No line of a written entry starts with either. */
    private static final String THEN_THE_FILE = "---\n";

    private static final String THEN_THE_FAULT = "--- # not valid\n";

    /** The text must have been found valid, and no pointer. */
    public static ListedPolicy of(Listing listing, String text) {
        return Listing.isRego(listing.file())
                ? new ListedPolicy(listing, null, new RegoSource(text), text)
                : new ListedPolicy(listing, BotPolicy.fromChecked(text), null, text);
    }

    public static ListedPolicy unreadable(Listing listing, String reason) {
        return new ListedPolicy(listing, null, null, reason);
    }

    /** Reads back what {@link #yaml} wrote. */
    public static ListedPolicy fromYaml(String yaml) {
        int end = yaml.indexOf("\n---") + 1;
        Listing listing = Listing.fromYaml(yaml.substring(0, end));
        return yaml.startsWith(THEN_THE_FILE, end)
                ? of(listing, yaml.substring(end + THEN_THE_FILE.length()))
                : unreadable(listing, yaml.substring(end + THEN_THE_FAULT.length()));
    }

    public boolean valid() {
        return policy != null || rego != null;
    }

    public boolean needsCodeOwners() {
        return rego == null ? policy != null && policy.needsCodeOwners() : rego.readsOfSnapshot("codeowners");
    }

    public boolean looksAtRepository() {
        if (rego == null) {
            return policy != null && policy.looksAtRepository();
        }
        boolean ofStack = rego.mentions("repository")
                || rego.mentions("namespace")
                || (listing.gates(Listing.Subject.MERGE_REQUESTS) && rego.mentions("name"));
        return (rego.mentions("stack") && ofStack) || rego.readsOfSnapshot("project");
    }

    /** The users and groups that it names, apart from its scope. */
    public List<Reference> people() {
        return policy != null
                ? policy.references()
                : teams().values().stream()
                        .map(group -> new Reference(Reference.Kind.GROUP, null, group))
                        .toList();
    }

    /** The group that each name of a team stands for, in a Rego policy. */
    public Map<String, String> teams() {
        return requireNonNullElse(listing.teams(), Map.of());
    }

    /** The names that a Rego policy has for the teams of a person of its {@link Directory}. */
    public List<String> teamsOf(Snapshot.Person person) {
        return teams().entrySet().stream()
                .filter(team -> person.organizations().contains(Directory.key(team.getValue())))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Why it cannot be run, given the {@link Directory#key} of each group that exists. An empty team could let a change through. */
    public Optional<String> fault(Set<String> groups) {
        return !valid()
                ? Optional.of(text)
                : teams().values().stream()
                        .filter(group -> !groups.contains(Directory.key(group)))
                        .findFirst()
                        .map(group -> "There is no group " + Wording.quote(group) + ", which " + Manifest.PATH
                                + " names among the policy's teams.");
    }

    @Override
    public String name() {
        return listing.name();
    }

    @Override
    public String description() {
        return listing.description();
    }

    @Override
    public boolean enabled() {
        return listing.enabled();
    }

    /** Two documents: the manifest's entry, and then the file as it was written. */
    @Override
    public String yaml() {
        return listing.yaml() + (valid() ? THEN_THE_FILE : THEN_THE_FAULT) + text;
    }

    @Override
    public PolicyScope scope() {
        return listing.scope();
    }

    @Override
    public List<Reference> references() {
        return Stream.concat(scope().references().stream(), people().stream())
                .distinct()
                .toList();
    }

    @Override
    public List<RuleText> ruleTexts() {
        return policy == null
                ? List.of()
                : policy.ruleTexts().stream()
                        .map(yaml -> new RuleText("approval_rule", yaml))
                        .toList();
    }
}
