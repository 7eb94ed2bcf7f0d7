package dev.countersign.identity;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;

/**
 * What a verified token says of its sender.
 *
 * @param loggedInAt when they last proved who they are; null if the provider does not say
 */
record Claims(
        String subject,
        String username,
        String name,
        List<String> groups,
        Instant issuedAt,
        @Nullable Instant loggedInAt) {
    private static final int MAX_TEXT = 255;

    static Claims of(Jwt token, IdentityProvider provider) {
        String subject = requireNonNull(token.getSubject());
        if (subject.length() > MAX_TEXT) {
            throw new InvalidBearerTokenException("The token's sub is longer than " + MAX_TEXT + " characters.");
        }
        // Only what comes before the @, so that an e-mail address is not shown to the whole organization.
        String username = Stream.of(provider.usernameClaim(), "email", "sub")
                .flatMap(claim -> texts(find(token.getClaims(), claim)))
                .map(text -> text.replaceFirst("(?<=.)@.*", ""))
                .findFirst()
                .orElse("user");
        return new Claims(
                subject,
                username,
                texts(token.getClaims().get("name")).findFirst().orElse(""),
                texts(find(token.getClaims(), provider.groupsClaim()))
                        .distinct()
                        .sorted()
                        .toList(),
                requireNonNull(token.getIssuedAt()),
                token.getClaims().get("auth_time") instanceof Number seconds && Math.abs(seconds.doubleValue()) < 1e11
                        ? Instant.ofEpochSecond(seconds.longValue())
                        : null);
    }

    /** A token that is merely renewed has a new {@code iat}, and the old {@code auth_time}. */
    Instant since() {
        return loggedInAt != null && loggedInAt.isBefore(issuedAt) ? loggedInAt : issuedAt;
    }

    /** By its whole name, which may be a URL, or else by a path such as {@code realm_access.roles}. */
    private static @Nullable Object find(Map<?, ?> claims, String name) {
        int dot = name.indexOf('.');
        return !claims.containsKey(name) && dot > 0 && claims.get(name.substring(0, dot)) instanceof Map<?, ?> inner
                ? find(inner, name.substring(dot + 1))
                : claims.get(name);
    }

    private static Stream<String> texts(@Nullable Object value) {
        Stream<?> values = value instanceof Collection<?> list ? list.stream() : Stream.ofNullable(value);
        return values.filter(each -> each instanceof String || each instanceof Number)
                .map(Object::toString)
                .filter(text -> !text.isBlank() && text.length() <= MAX_TEXT && text.indexOf('\0') < 0);
    }
}
