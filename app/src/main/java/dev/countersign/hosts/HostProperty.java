package dev.countersign.hosts;

import java.util.List;

/**
 * A custom property that is set on a repository.
 *
 * @param multiple whether it takes a list, even if that has one value now
 */
public record HostProperty(String name, List<String> values, boolean multiple) {}
