package dev.countersign.connections;

import dev.countersign.hosts.HostKind;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import org.jspecify.annotations.Nullable;

/**
 * A credential as a caller gives it.
 *
 * @param secret a token, or a GitHub App's private key
 */
record GivenCredential(String secret, @Nullable String appId) {
    private static final int MAX_KEY = 16_384;

    static GivenCredential of(
            HostKind kind, @Nullable String token, @Nullable String appId, @Nullable String privateKey) {
        if (kind == HostKind.GITHUB) {
            if (token != null || appId == null || privateKey == null) {
                throw RefusalException.invalid(
                        "GitHub is connected as a GitHub App: give appId and privateKey, and no token.");
            }
            return new GivenCredential(
                    Inputs.text("privateKey", privateKey, MAX_KEY).strip(), word("appId", appId));
        }
        if (token == null || appId != null || privateKey != null) {
            throw RefusalException.invalid("Give a token. appId and privateKey are for GitHub alone.");
        }
        return new GivenCredential(word("token", token), null);
    }

    static String word(String field, String text) {
        String word = text.strip();
        if (!word.matches("[\\x21-\\x7e]{1,4096}")) {
            throw RefusalException.invalid(field + " must be as the host gave it, with no spaces in it.");
        }
        return word;
    }

    @Override
    public String toString() {
        return "GivenCredential";
    }
}
