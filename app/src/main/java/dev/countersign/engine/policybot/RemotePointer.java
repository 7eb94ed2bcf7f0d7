package dev.countersign.engine.policybot;

import dev.countersign.engine.yaml.YamlValue;
import org.jspecify.annotations.Nullable;

/**
 * A file that only says where the policy is. Whoever follows it decides how far it may reach.
 *
 * @param repository as it was written, which should be {@code owner/name}
 * @param path null for the usual path of a policy
 * @param ref null for the repository's default branch
 */
public record RemotePointer(
        String repository, @Nullable String path, @Nullable String ref) implements PolicyBotFile.Content {

    static RemotePointer read(Block file) {
        YamlValue remote = file.get("remote");
        String repository = remote.literal().orElse("");
        int slash = repository.indexOf('/');
        if (remote.isText("")) {
            remote.error("must name a repository, as \"owner/name\".");
        } else if (slash <= 0 || slash == repository.length() - 1) {
            remote.warn("is not written \"owner/name\", so it cannot be followed.");
        }
        return new RemotePointer(repository, file.textOrNull("path"), file.textOrNull("ref"));
    }
}
