package dev.countersign.hosts;

import java.util.List;
import java.util.Map;

/**
 * What people have written on a merge request.
 *
 * @param comments oldest first, without system notes, comments on lines, our own and those of deleted accounts
 * @param reviewEdits by {@link HostMergeRequest.Review#id}, for the reviews whose text was edited
 */
public record HostDiscussion(List<HostComment> comments, Map<String, HostEdit> reviewEdits) {}
