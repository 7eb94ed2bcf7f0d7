package dev.countersign.cli.ci;

import static java.util.Objects.requireNonNullElseGet;

import dev.countersign.platform.WebAddresses;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which server a command calls, and with what token. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
class ServerOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The server. Default: COUNTERSIGN_URL. The token is read from COUNTERSIGN_TOKEN.")
    @Nullable
    String url;

    final Map<String, String> variables = System.getenv();

    ServerClient server() {
        String address = required(
                CiJob.first(url, variables.get("COUNTERSIGN_URL")),
                "Give the server's address with --url or COUNTERSIGN_URL.");
        // Never an option, since other users of the machine can read a command line.
        String token = requireNonNullElseGet(CiJob.first(variables.get("COUNTERSIGN_TOKEN")), this::jobToken)
                .strip();
        if (!token.matches("[\\x21-\\x7e]+")) {
            throw wrongUse("COUNTERSIGN_TOKEN must be an access token, with no spaces in it.");
        }
        return new ServerClient(
                WebAddresses.parse(address)
                        .orElseThrow(
                                () -> wrongUse("The server's address must be such as https://countersign.example.com")),
                token);
    }

    ParameterException wrongUse(String message) {
        return new ParameterException(spec.commandLine(), message);
    }

    private String jobToken() {
        String audience = required(
                CiJob.first(variables.get("COUNTERSIGN_AUDIENCE")),
                "Set COUNTERSIGN_TOKEN to an access token or, in GitHub Actions, COUNTERSIGN_AUDIENCE to the connection's ciAudience.");
        return ActionsTokens.request(variables, audience.strip())
                .orElseThrow(
                        () -> wrongUse(
                                "This job has no OIDC token. Give it the permission id-token: write. A pull request from a fork never gets one: leave its reports in an artifact named countersign."));
    }

    String required(@Nullable String value, String remedy) {
        if (value == null) {
            throw wrongUse(remedy);
        }
        return value;
    }

    /** At once, since a command may wait long after it. */
    void print(String line) {
        spec.commandLine().getOut().println(line);
        spec.commandLine().getOut().flush();
    }
}
