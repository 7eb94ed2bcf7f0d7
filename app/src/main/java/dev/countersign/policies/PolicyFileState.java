package dev.countersign.policies;

import dev.countersign.db.tables.records.PolicyFilesRecord;
import dev.countersign.engine.Diagnostic;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.StoredJson;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A policy project's file as last seen.
 *
 * @param content the last good text, whose policies are in force; null while there has been none
 * @param errors what is wrong with the present text, if it is not the last good one
 */
public record PolicyFileState(
        String path, @Nullable String content, List<Diagnostic> errors, List<Diagnostic> warnings, Instant updatedAt) {

    static PolicyFileState of(PolicyFilesRecord row) {
        return new PolicyFileState(
                row.getPath(),
                row.getContent(),
                List.of(StoredJson.read(row.getErrors(), Diagnostic[].class)),
                List.of(StoredJson.read(row.getWarnings(), Diagnostic[].class)),
                row.getUpdatedAt());
    }

    public String checksum() {
        return content == null ? "" : Hashes.sha256(content);
    }

    /** With these too, which are about no one place in it. */
    PolicyFileState warning(List<String> sentences) {
        return new PolicyFileState(
                path,
                content,
                errors,
                Stream.concat(warnings.stream(), sentences.stream().map(sentence -> new Diagnostic(sentence, 1, 1)))
                        .toList(),
                updatedAt);
    }

    /** The errors as sentences. */
    List<String> faults() {
        return errors.stream().map(error -> PolicyFiles.problem(error).text()).toList();
    }

    String notValidIn(Project policyProject) {
        return path + " in " + policyProject.fullPath() + " is not valid. " + String.join(" ", faults());
    }
}
