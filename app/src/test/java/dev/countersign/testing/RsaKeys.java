package dev.countersign.testing;

import static java.math.BigInteger.ONE;
import static java.security.spec.RSAKeyGenParameterSpec.F4;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.util.Base64URL;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * 2048-bit signing keys, no two alike. Finding primes is slow, so each is paired with every other: 15 make 105 keys.
 * Keys that share a prime are fit only for tests.
 */
final class RsaKeys {
    private static final int PRIME_BITS = 1024;
    private static final Random RANDOM = new Random();
    private static final List<BigInteger> PRIMES = new ArrayList<>(List.of(prime()));

    /** How many of the earlier primes the newest has yet to be paired with. */
    private static int unpaired;

    private RsaKeys() {}

    static synchronized RSAKey next(String id) {
        if (unpaired == 0) {
            unpaired = PRIMES.size();
            PRIMES.add(prime());
        }
        unpaired--;
        BigInteger p = PRIMES.get(PRIMES.size() - 1);
        BigInteger q = PRIMES.get(unpaired);
        BigInteger d = F4.modInverse(p.subtract(ONE).multiply(q.subtract(ONE)));
        return new RSAKey.Builder(Base64URL.encode(p.multiply(q)), Base64URL.encode(F4))
                .privateExponent(Base64URL.encode(d))
                .firstPrimeFactor(Base64URL.encode(p))
                .secondPrimeFactor(Base64URL.encode(q))
                .firstFactorCRTExponent(Base64URL.encode(d.mod(p.subtract(ONE))))
                .secondFactorCRTExponent(Base64URL.encode(d.mod(q.subtract(ONE))))
                .firstCRTCoefficient(Base64URL.encode(q.modInverse(p)))
                .keyUse(KeyUse.SIGNATURE)
                .algorithm(JWSAlgorithm.RS256)
                .keyID(id)
                .build();
    }

    private static BigInteger prime() {
        BigInteger prime;
        do {
            // With the top two bits set, any product has its full length.
            prime = new BigInteger(PRIME_BITS, RANDOM)
                    .setBit(PRIME_BITS - 1)
                    .setBit(PRIME_BITS - 2)
                    .nextProbablePrime();
        } while (prime.mod(F4).equals(ONE));
        return prime;
    }
}
