package dev.countersign.engine.gitlab;

/**
 * One entry of a policy's {@code rules}, to store or show.
 *
 * @param type as the file spells it, such as {@code scan_finding} or {@code schedule}
 * @param yaml the rule alone, laid out as {@link PolicyEntry#yaml} is
 */
public record RuleText(String type, String yaml) {}
