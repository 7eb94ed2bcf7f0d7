package dev.countersign.evidence;

import static dev.countersign.db.Tables.EVIDENCE_KEYS;

import dev.countersign.db.tables.records.EvidenceKeysRecord;
import dev.countersign.evidence.format.Signatures;
import dev.countersign.platform.Tx;
import dev.countersign.platform.secrets.SecretBox;
import org.springframework.stereotype.Component;

/** Each organization's one key pair, which is made when it is first needed. */
@Component
class EvidenceKeys {
    private final SecretBox secrets;

    EvidenceKeys(SecretBox secrets) {
        this.secrets = secrets;
    }

    String publicKey(Tx tx) {
        return stored(tx).getPublicKey();
    }

    String privateKey(Tx tx) {
        return secrets.open(stored(tx).getSealedPrivateKey());
    }

    private EvidenceKeysRecord stored(Tx tx) {
        if (!tx.sql().fetchExists(EVIDENCE_KEYS)) {
            Signatures.Keys keys = Signatures.generate();
            tx.sql()
                    .insertInto(EVIDENCE_KEYS, EVIDENCE_KEYS.PUBLIC_KEY, EVIDENCE_KEYS.SEALED_PRIVATE_KEY)
                    .values(keys.publicKey(), secrets.seal(keys.privateKey()))
                    .onConflictDoNothing()
                    .execute();
        }
        return tx.sql().fetchSingle(EVIDENCE_KEYS);
    }
}
