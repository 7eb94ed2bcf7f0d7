package dev.countersign.hosts.gitlab;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Change;
import dev.countersign.hosts.PatchIds;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The files of one version. Asked for by the version's id, they cannot be those of another head.
 *
 * @param gitPatchId GitLab's own, which overlooks white space; empty where it has none
 */
record Diff(List<Json> entries, String gitPatchId) {
    /** Empty when GitLab's diff limits have cut off a file, or a file's lines. */
    static Optional<Diff> whole(Api api, String mergeRequestPath, Version version) {
        Call call = Call.get(mergeRequestPath + "/versions/" + version.id(), Need.READ);
        OutboundResponse response = api.succeed(call, Api.MAX_ANSWER_BYTES);
        if (response.cut()) {
            return Optional.empty();
        }
        Json answer = api.parse(call, response);
        List<Json> entries = answer.at("diffs").list();
        // Past the limit the size reads "1000+". A version without commits has none.
        String size = answer.at("real_size").textOrEmpty();
        boolean counted = size.equals(Integer.toString(entries.size()))
                || (size.isEmpty() && version.headSha().equals(version.baseSha()));
        return counted
                        && !answer.at("state").textOrEmpty().startsWith("overflow")
                        && entries.stream().noneMatch(Diff::isCut)
                ? Optional.of(new Diff(entries, answer.at("patch_id_sha").textOrEmpty()))
                : Optional.empty();
    }

    List<Change.ChangedFile> files() {
        return entries.stream().map(Diff::file).toList();
    }

    /** Empty if two different changes could look alike: a binary one, or one without lines that may have been cut. */
    Optional<String> patchId() {
        // The text has lost any bytes that are not UTF-8, which GitLab's id still tells apart.
        StringBuilder text = new StringBuilder(gitPatchId).append('\n');
        for (Json entry : entries) {
            String lines = lines(entry);
            if (lines.isEmpty() ? entry.at("too_large").isAbsent() : !lines.startsWith("@@")) {
                return Optional.empty();
            }
            List<String> header = Stream.of("old_path", "new_path", "a_mode", "b_mode")
                    .map(field -> entry.at(field).textOrEmpty())
                    .toList();
            text.append("diff ")
                    .append(Json.MAPPER.writeValueAsString(header))
                    .append('\n')
                    .append(lines)
                    .append('\n');
        }
        return Optional.of(PatchIds.of(text.toString().getBytes(UTF_8)));
    }

    /** Older versions have no flags, and there a change that changes nothing gives it away. */
    private static boolean isCut(Json entry) {
        return Fields.isTrue(entry.at("too_large"))
                || Fields.isTrue(entry.at("collapsed"))
                || (lines(entry).isEmpty()
                        && status(entry) == Change.FileStatus.MODIFIED
                        && entry.at("a_mode")
                                .textOrEmpty()
                                .equals(entry.at("b_mode").textOrEmpty()));
    }

    private static Change.ChangedFile file(Json entry) {
        Change.FileStatus status = status(entry);
        return new Change.ChangedFile(
                entry.at("new_path").text(),
                status,
                status == Change.FileStatus.RENAMED ? entry.at("old_path").text() : null,
                count(entry, "+"),
                count(entry, "-"));
    }

    private static Change.FileStatus status(Json entry) {
        if (entry.at("new_file").flag()) {
            return Change.FileStatus.ADDED;
        }
        if (entry.at("deleted_file").flag()) {
            return Change.FileStatus.DELETED;
        }
        return entry.at("renamed_file").flag() ? Change.FileStatus.RENAMED : Change.FileStatus.MODIFIED;
    }

    private static int count(Json entry, String sign) {
        return (int) Stream.of(lines(entry).split("\n", -1))
                .dropWhile(line -> !line.startsWith("@@"))
                .filter(line -> line.startsWith(sign))
                .count();
    }

    private static String lines(Json entry) {
        return entry.at("diff").textOrEmpty();
    }
}
