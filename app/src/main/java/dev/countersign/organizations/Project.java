package dev.countersign.organizations;

import dev.countersign.engine.Reference;
import dev.countersign.platform.Ids;
import dev.countersign.platform.RefusalException;
import java.util.UUID;

/**
 * A repository.
 *
 * @param connected whether its facts come from a Git host; if not, they are reported through the API
 * @param version raised by whatever could change the verdict of all its merge requests
 */
public record Project(
        UUID key,
        long number,
        UUID parentKey,
        String path,
        String fullPath,
        String name,
        String description,
        String defaultBranch,
        boolean archived,
        boolean connected,
        long version)
        implements Namespace {
    public static final String TYPE = "Project";

    public String id() {
        return Ids.global(TYPE, key);
    }

    @Override
    public Reference.Kind kind() {
        return Reference.Kind.PROJECT;
    }

    /** Refuses a change that, on a connected project, only its host can make. */
    public void requireReported(String whatComesFromTheHost) {
        if (connected) {
            throw RefusalException.conflict(
                    fullPath + " is connected to a Git host, so " + whatComesFromTheHost + " from there.");
        }
    }
}
