package dev.countersign.hosts.github;

import dev.countersign.hosts.rest.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which GPG key verified a commit, and whether it is GitHub's own. Only GraphQL says either. */
final class SigningKeys {
    record Key(@Nullable String id, boolean isGitHubs) {
        static final Key NONE = new Key(null, false);
    }

    private static final int BATCH = 100;

    // Not committedViaWeb, of which GitHub does not say that it rests on more than the committer's name and address.
    private static final String QUERY = """
            query($ids: [ID!]!) {
              nodes(ids: $ids) { ... on Commit { oid signature { isValid wasSignedByGitHub ... on GpgSignature { keyId } } } }
            }""";

    private SigningKeys() {}

    /** By commit. Makes no request unless one has a verified GPG signature. */
    static Map<String, Key> of(Graphql graphql, List<Json> commits) {
        List<String> signed = commits.stream()
                .filter(SigningKeys::isVerified)
                .map(commit -> commit.at("node_id").text())
                .toList();
        Map<String, Key> keys = new HashMap<>();
        for (int from = 0; from < signed.size(); from += BATCH) {
            var variables = Map.of("ids", signed.subList(from, Math.min(from + BATCH, signed.size())));
            for (Json commit : graphql.ask(QUERY, variables, Need.CONTENTS, "the commits' signatures")
                    .at("nodes")
                    .list()) {
                keys.put(commit.at("oid").text(), key(commit.at("signature")));
            }
        }
        return keys;
    }

    private static boolean isVerified(Json commit) {
        Json verification = commit.at("commit").at("verification");
        return verification.at("signature").textOrEmpty().startsWith("-----BEGIN PGP")
                && verification.at("verified").flag();
    }

    private static Key key(Json signature) {
        String id = signature.at("keyId").textOrEmpty().toUpperCase(Locale.ROOT);
        return signature.at("isValid").flag()
                ? new Key(
                        id.matches("[0-9A-F]{16}") ? id : null,
                        signature.at("wasSignedByGitHub").flag())
                : Key.NONE;
    }
}
