package dev.countersign.hosts;

import java.util.List;

/**
 * A commit that a merge queue has made, and will put on the target branch once its checks pass.
 *
 * @param members every merge request that it holds: its own, and those ahead of it in the queue
 */
public record HostMergeGroup(String sha, String targetBranch, List<Member> members) {
    public record Member(long number, String headSha) {}
}
