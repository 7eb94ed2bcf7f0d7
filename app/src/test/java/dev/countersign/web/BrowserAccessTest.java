package dev.countersign.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Run;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.net.http.HttpResponse;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class BrowserAccessTest {
    @Test
    void everyMustAndShouldOfGraphQlOverHttpHolds() {
        ProcessBuilder audit = new ProcessBuilder(
                "node",
                Programs.checkout()
                        .resolve("app/src/test/resources/graphql-http-audit.mjs")
                        .toString(),
                Programs.require("graphql-http").toString(),
                TestServer.url() + "/graphql");
        audit.environment().put("TOKEN", new Tenant().owner().token());
        assertThat(Run.of(audit).output().lines())
                .filteredOn(line -> line.matches("\\w+ (MUST|SHOULD) .*"))
                .hasSizeGreaterThan(30)
                .allMatch(line -> line.startsWith("ok "));
    }

    @Test
    void graphiQlLoadsOnlyWhatThisServerHas() {
        Api nobody = new Api(TestServer.url(), null);
        HttpResponse<byte[]> page = nobody.send("GET", "/graphiql", new byte[0]);
        assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
                .contains("default-src 'none'; script-src 'self'; connect-src 'self'");
        assertThat(Pattern.compile("(?:src|href)=\"(?!data:)([^\"]*)")
                        .matcher(new String(page.body(), UTF_8))
                        .results()
                        .map(found -> found.group(1)))
                .hasSize(5)
                .allSatisfy(address -> assertThat(nobody.get("/" + address).status())
                        .as(address)
                        .isEqualTo(200));
        assertThat(nobody.get("/assets/application.yml").status()).isEqualTo(404);
    }
}
