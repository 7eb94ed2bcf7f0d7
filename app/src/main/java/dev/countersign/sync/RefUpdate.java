package dev.countersign.sync;

import dev.countersign.branches.PushKind;
import dev.countersign.connections.HostConnection;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a pre-receive hook asks about.
 *
 * @param repositoryId the host's, as are the pusher's and the merge request's
 * @param mergeRequestId null unless the host says that it is merging one
 * @param byHost whether the host makes the change itself, without saying if it is a merge
 */
record RefUpdate(
        UUID connection,
        String repositoryId,
        String pusherId,
        String branch,
        String oldSha,
        String newSha,
        boolean forced,
        @Nullable String mergeRequestId,
        boolean byHost) {
    private static final String BRANCHES = "refs/heads/";

    static RefUpdate parse(Function<String, @Nullable String> form) {
        Function<String, String> required = name -> Optional.ofNullable(form.apply(name))
                .filter(value -> !value.isBlank())
                .map(value -> Inputs.storable(value))
                .orElseThrow(() -> RefusalException.invalid("The parameter " + name + " needs a value."));
        String ref = required.apply("ref");
        if (!ref.startsWith(BRANCHES)) {
            throw RefusalException.invalid("ref must be a branch, such as refs/heads/main.");
        }
        return new RefUpdate(
                Ids.parse(HostConnection.TYPE, required.apply("connection")),
                required.apply("repository"),
                required.apply("pusher"),
                ref.substring(BRANCHES.length()),
                Inputs.sha("old", required.apply("old")),
                Inputs.sha("new", required.apply("new")),
                !"false".equals(required.apply("forced")),
                Optional.ofNullable(form.apply("merge_request"))
                        .filter(id -> !id.isBlank())
                        .orElse(null),
                "true".equals(form.apply("by_host")));
    }

    boolean creates() {
        return oldSha.matches("0+");
    }

    PushKind kind() {
        if (newSha.matches("0+")) {
            return PushKind.DELETE;
        }
        return forced ? PushKind.FORCE_PUSH : PushKind.PUSH;
    }
}
