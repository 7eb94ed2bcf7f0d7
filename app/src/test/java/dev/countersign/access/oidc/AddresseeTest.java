package dev.countersign.access.oidc;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.util.Base64URL;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AddresseeTest {
    private static final String HEADER = "{'alg':'RS256'}";
    private static final String CLAIMS = "{'iss':'i','aud':'a'}";

    @Test
    void readsOneAudienceOrSeveral() {
        assertThat(Addressee.of(token(HEADER, CLAIMS))).contains(new Addressee("i", List.of("a"), null));
        assertThat(Addressee.of(token(HEADER, "{'iss':'i','aud':['a','b']}")))
                .contains(new Addressee("i", List.of("a", "b"), null));
    }

    @ParameterizedTest
    @MethodSource("garbage")
    void isEmptyForAnythingElse(String token) {
        assertThat(Addressee.of(token)).isEmpty();
    }

    static Stream<String> garbage() {
        return Stream.of(
                "",
                "..",
                "a.b.c",
                "a.b.c.d.e",
                token("null", CLAIMS),
                token("{'alg':null}", CLAIMS),
                token("{'alg':'none'}", CLAIMS),
                token(HEADER, "null"),
                token(HEADER, "[]"),
                token(HEADER, "{'iss':" + "[".repeat(5_000)),
                token(HEADER, "{'aud':'a'}"),
                token(HEADER, "{'iss':'i'}"),
                token(HEADER, "{'iss':1,'aud':'a'}"),
                token(HEADER, "{'iss':'i','aud':[null]}"),
                token(HEADER, "{'iss':'i','aud':[1]}"),
                token(HEADER, "{'iss':'i\\u0000','aud':'a'}"),
                token(HEADER, "{'iss':'i','aud':'a\\u0000'}"),
                token(HEADER, "{'iss':'i','aud':'" + "a".repeat(1_001) + "'}"),
                token(HEADER, "{'iss':'i','aud':" + Collections.nCopies(21, "'a'") + "}"));
    }

    private static String token(String header, String claims) {
        return Base64URL.encode(header.replace('\'', '"')) + "." + Base64URL.encode(claims.replace('\'', '"'))
                + ".c2ln";
    }
}
