package dev.countersign.web.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class LoginTest {
    private final Tenant tenant = new Tenant();

    /** Begins at the provider, which lets anyone in, and returns where that sends the browser. */
    private static String throughProvider(Visitor visitor, String query) {
        String link = Pattern.compile("/login/at/[\\w-]+")
                .matcher(visitor.get("/login").html())
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        String back = new Api(URI.create(visitor.get(link + query).location()), null)
                .send("GET", "", new byte[0])
                .headers()
                .firstValue("Location")
                .orElseThrow();
        return back.substring(back.indexOf("/login/callback"));
    }

    @Test
    void aTokenOpensOnlyItsOwnOrganizationAndOnlyWhileItHolds() {
        Visitor visitor = new Visitor(tenant);
        assertThat(List.of("junk", new Tenant().owner().token(), TestServer.OPERATOR_TOKEN))
                .allSatisfy(token ->
                        assertThat(visitor.logIn(token).text()).contains("no access token of this organization"));
        String before = visitor.cookies.get("countersign");
        JsonNode issued =
                tenant.owner().mutate("accessTokenCreate", Map.of("name", "browser"), "token accessToken { id }");

        Visitor.Answer in = visitor.logIn(issued.get("token").asString());

        assertThat(in.response().headers().firstValue("Set-Cookie").orElseThrow())
                .contains("Path=/o/" + tenant.slug() + ";", "HttpOnly", "SameSite=Lax")
                .doesNotContain(before, "cst_");
        assertThat(visitor.get("").status()).isEqualTo(200);
        Visitor abroad = new Visitor(new Tenant());
        abroad.cookies.putAll(visitor.cookies);
        assertThat(abroad.get("").status()).isEqualTo(303);
        tenant.owner()
                .mutate("accessTokenRevoke", Map.of("id", issued.findValue("id").asString()));
        assertThat(visitor.get("").status()).isEqualTo(303);
    }

    @Test
    void aLoginEndsOnTheServerByLoggingOutOrWithTime() {
        Visitor leaving = Visitor.of(tenant, tenant.owner());
        Visitor staying = Visitor.of(tenant, tenant.owner());
        Map<String, String> copied = Map.copyOf(leaving.cookies);

        leaving.post("/logout", Map.of());
        leaving.cookies.putAll(copied);

        assertThat(leaving.get("").status()).isEqualTo(303);
        assertThat(staying.get("").status()).isEqualTo(200);
        TestServer.advanceClock(Duration.ofHours(8));
        assertThat(staying.get("").status()).isEqualTo(303);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "//example.com",
                "https://example.com",
                "/../other",
                "/%2e%2e/other",
                "/\\example.com",
                "@example.com",
                "/a\r\nX: y"
            })
    void aLoginLeadsOnlyToOneOfTheOrganizationsPages(String next) {
        Visitor visitor = new Visitor(tenant);
        visitor.get("/login");

        assertThat(visitor.post("/login", Map.of("token", tenant.owner().token(), "next", next))
                        .location())
                .isEqualTo("~");
    }

    @Test
    void aProviderTakesThePlaceOfTokensAndItsAnswerServesOnlyTheBrowserThatAsked() {
        MockProvider provider = new MockProvider();
        String id = tenant.register(provider);
        assertThat(tenant.owner().refusal("identityProviderUpdate", Map.of("id", id, "loginClientId", "other")))
                .contains("one of the audiences");
        tenant.owner()
                .mutate(
                        "identityProviderUpdate",
                        Map.of("id", id, "loginClientId", tenant.slug(), "loginClientSecret", "s3cret"));
        Visitor visitor = new Visitor(tenant);
        Visitor victim = new Visitor(tenant);
        provider.admit("ana", tenant.slug(), Map.of());

        String callback = throughProvider(visitor, "?next=/groups/acme");
        throughProvider(victim, "");

        assertThat(victim.get(callback).text()).contains("was not begun in this browser");
        assertThat(visitor.get(callback + "&iss=https://example.com").text()).contains("did not confirm the login");
        assertThat(visitor.get(callback).location()).isEqualTo("~/groups/acme");
        assertThat(visitor.get("").text()).contains("ana Log out");
        assertThat(visitor.post("/login", Map.of("token", tenant.owner().token()))
                        .text())
                .contains("not with access tokens");

        tenant.owner().mutate("userBlock", Map.of("username", "ana"));
        tenant.owner().mutate("userUnblock", Map.of("username", "ana"));
        assertThat(visitor.get("").status()).isEqualTo(303);
    }

    @Test
    void anIdTokenOfAnotherLoginOrClientIsRefused() {
        MockProvider provider = new MockProvider();
        tenant.owner()
                .mutate(
                        "identityProviderUpdate",
                        Map.of("id", tenant.register(provider), "loginClientId", tenant.slug()));
        Visitor visitor = new Visitor(tenant);

        provider.admit("ana", tenant.slug(), Map.of("nonce", "earlier"));
        assertThat(visitor.get(throughProvider(visitor, "")).text()).contains("belongs to another login");
        provider.admit("ana", "other", Map.of());
        assertThat(visitor.get(throughProvider(visitor, "")).text()).contains("another audience");
        assertThat(visitor.get("").status()).isEqualTo(303);
    }
}
