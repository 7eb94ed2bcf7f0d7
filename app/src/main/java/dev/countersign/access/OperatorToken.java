package dev.countersign.access;

import static dev.countersign.db.Tables.OPERATOR_CREDENTIAL;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.platform.Hashes;
import dev.countersign.platform.StartupException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.secrets.RandomSecrets;
import java.security.MessageDigest;
import java.util.Optional;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** The operator's credential: the configured one, or else one that is generated at the first start. */
@Component
public final class OperatorToken implements SmartInitializingSingleton {
    private final Transactions transactions;
    private final String configured;
    private volatile byte[] hash = new byte[0];

    OperatorToken(Transactions transactions, @Value("${countersign.operator-token:}") String configured) {
        this.transactions = transactions;
        this.configured = configured.strip();
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (!configured.isEmpty()) {
            if (!configured.matches("[A-Za-z0-9._~+/-]+=*")) {
                throw new StartupException("COUNTERSIGN_OPERATOR_TOKEN cannot be sent as a bearer token."
                        + " Use only letters, digits and . _ ~ + / -");
            }
            hash = Hashes.sha256(configured).getBytes(UTF_8);
        }
    }

    /**
     * Loads the stored token, or makes one if there is none. Call it once the server is up, so that a start that fails
     * does not use up the only showing.
     *
     * @return the token, if it was made now
     */
    public Optional<String> loadOrGenerate() {
        if (!configured.isEmpty()) {
            return Optional.empty();
        }
        String candidate = "cso_" + RandomSecrets.next();
        String stored = transactions.directory(sql -> {
            sql.insertInto(OPERATOR_CREDENTIAL, OPERATOR_CREDENTIAL.TOKEN_HASH)
                    .values(Hashes.sha256(candidate))
                    .onConflictDoNothing()
                    .execute();
            return sql.fetchSingle(OPERATOR_CREDENTIAL).getTokenHash();
        });
        hash = stored.getBytes(UTF_8);
        return Optional.of(candidate).filter(this::matches);
    }

    boolean matches(String token) {
        return MessageDigest.isEqual(hash, Hashes.sha256(token).getBytes(UTF_8));
    }
}
