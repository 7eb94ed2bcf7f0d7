package dev.countersign.hosts;

/**
 * A change of one file, to be opened as a merge request.
 *
 * @param branch a new one, which starts at {@code baseSha}
 */
public record HostProposal(
        String baseSha, String branch, String targetBranch, String path, String text, String title, String body) {
    public record Opened(long number, String webUrl) {}
}
