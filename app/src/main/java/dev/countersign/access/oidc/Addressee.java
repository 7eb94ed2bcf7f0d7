package dev.countersign.access.oidc;

import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.text.ParseException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whom a token claims to be from and for. Nothing is verified: it only serves to find the provider to ask.
 *
 * @param client the audience that asked for the token ({@code azp}), if it says so
 */
public record Addressee(
        String issuer, List<String> audiences, @Nullable String client) {
    private static final int MAX_AUDIENCES = 20;
    private static final int MAX_LENGTH = 1_000;

    public Addressee {
        audiences = List.copyOf(audiences);
    }

    /** Empty unless it is a signed JWT with an issuer and a few audiences, all short and fit for a query. */
    public static Optional<Addressee> of(String token) {
        JWTClaimsSet claims;
        try {
            claims = SignedJWT.parse(token).getJWTClaimsSet();
        } catch (ParseException | RuntimeException garbage) {
            // Nimbus answers some malformed JSON, such as a header of "null", with an unchecked exception.
            return Optional.empty();
        }
        String issuer = claims.getIssuer();
        List<String> audiences = claims.getAudience();
        boolean plausible = isPlausible(issuer)
                && !audiences.isEmpty()
                && audiences.size() <= MAX_AUDIENCES
                && audiences.stream().allMatch(Addressee::isPlausible);
        return plausible
                ? Optional.of(new Addressee(
                        issuer,
                        audiences,
                        audiences.stream()
                                .filter(audience -> audience.equals(claims.getClaim("azp")))
                                .findFirst()
                                .orElse(null)))
                : Optional.empty();
    }

    private static boolean isPlausible(@Nullable String name) {
        return name != null && !name.isEmpty() && name.length() <= MAX_LENGTH && name.indexOf('\0') < 0;
    }
}
