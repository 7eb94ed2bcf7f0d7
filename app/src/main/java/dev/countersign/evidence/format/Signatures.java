package dev.countersign.evidence.format;

import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.Optional;

/** Ed25519, with keys and signatures in Base64. */
public final class Signatures {
    private static final String ALGORITHM = "Ed25519";
    private static final String BEGIN = "-----BEGIN PUBLIC KEY-----";
    private static final String END = "-----END PUBLIC KEY-----";

    public record Keys(String publicKey, String privateKey) {}

    private Signatures() {}

    public static Keys generate() {
        try {
            KeyPair pair = KeyPairGenerator.getInstance(ALGORITHM).generateKeyPair();
            return new Keys(
                    encode(pair.getPublic().getEncoded()),
                    encode(pair.getPrivate().getEncoded()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Java 17 has Ed25519", e);
        }
    }

    public static String pem(String publicKey) {
        return BEGIN + "\n" + publicKey + "\n" + END + "\n";
    }

    /** Empty for anything but an Ed25519 public key. */
    public static Optional<PublicKey> fromPem(String text) {
        try {
            byte[] encoded = Base64.getDecoder()
                    .decode(text.replace(BEGIN, "").replace(END, "").replaceAll("\\s", ""));
            return Optional.of(KeyFactory.getInstance(ALGORITHM).generatePublic(new X509EncodedKeySpec(encoded)));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    static String sign(String privateKey, byte[] text) {
        try {
            Signature signer = Signature.getInstance(ALGORITHM);
            signer.initSign(KeyFactory.getInstance(ALGORITHM)
                    .generatePrivate(new PKCS8EncodedKeySpec(Base64.getDecoder().decode(privateKey))));
            signer.update(text);
            return encode(signer.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("The stored signing key cannot be used", e);
        }
    }

    static boolean holds(PublicKey key, byte[] text, String signature) {
        try {
            Signature checker = Signature.getInstance(ALGORITHM);
            checker.initVerify(key);
            checker.update(text);
            return checker.verify(Base64.getDecoder().decode(signature));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return false;
        }
    }

    private static String encode(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
