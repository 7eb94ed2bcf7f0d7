package dev.countersign.engine.manifest;

import dev.countersign.engine.Reference;
import dev.countersign.engine.gitlab.PolicyEntry;
import dev.countersign.engine.gitlab.PolicyScope;
import dev.countersign.engine.gitlab.RuleText;
import dev.countersign.engine.policybot.BotPolicy;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A policy-bot file of a policy project, with what the manifest says of it.
 *
 * @param policy null while there is no valid text to enforce
 * @param text the file; without a policy, why there is none
 */
public record ListedPolicy(Listing listing, @Nullable BotPolicy policy, String text) implements PolicyEntry {
    /** No line of a written entry starts with either. */
    private static final String THEN_THE_FILE = "---\n";

    private static final String THEN_THE_FAULT = "--- # not valid\n";

    /** The text must have been found valid, and no pointer. */
    public static ListedPolicy of(Listing listing, String text) {
        return new ListedPolicy(listing, BotPolicy.fromChecked(text), text);
    }

    public static ListedPolicy unreadable(Listing listing, String reason) {
        return new ListedPolicy(listing, null, reason);
    }

    /** Reads back what {@link #yaml} wrote. */
    public static ListedPolicy fromYaml(String yaml) {
        int end = yaml.indexOf("\n---") + 1;
        Listing listing = Listing.fromYaml(yaml.substring(0, end));
        return yaml.startsWith(THEN_THE_FILE, end)
                ? of(listing, yaml.substring(end + THEN_THE_FILE.length()))
                : unreadable(listing, yaml.substring(end + THEN_THE_FAULT.length()));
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
        return listing.yaml() + (policy == null ? THEN_THE_FAULT : THEN_THE_FILE) + text;
    }

    @Override
    public PolicyScope scope() {
        return listing.scope();
    }

    @Override
    public List<Reference> references() {
        return Stream.concat(
                        scope().references().stream(), policy == null ? Stream.empty() : policy.references().stream())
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
