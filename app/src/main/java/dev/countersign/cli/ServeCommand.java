package dev.countersign.cli;

import dev.countersign.access.OperatorToken;
import dev.countersign.platform.PublicUrl;
import java.io.PrintWriter;
import java.net.URI;
import java.util.Map;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
import org.springframework.context.ConfigurableApplicationContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "serve",
        description = "Runs the server, on an embedded PostgreSQL unless SPRING_DATASOURCE_URL is set.")
final class ServeCommand implements Callable<Integer> {
    @Option(
            names = "--demo",
            description = "Load an example organization, and print a link to it and a query that shows a violation.")
    boolean demo;

    @Spec
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    CommandSpec spec;

    @Override
    public Integer call() {
        PrintWriter out = spec.commandLine().getOut();
        try {
            ConfigurableApplicationContext server = Server.start(Map.of("countersign.demo", demo));
            server.getBean(OperatorToken.class)
                    .loadOrGenerate()
                    .ifPresent(token -> out.println("Operator token, shown only this once: " + token));
            URI endpoint = server.getBean(PublicUrl.class).of("/graphql");
            if (server.getEnvironment().containsProperty("logging.structured.format.console")) {
                LoggerFactory.getLogger(ServeCommand.class).info("Countersign is ready at {}", endpoint);
            } else {
                out.println("Countersign is ready at " + endpoint);
            }
            if (demo) {
                out.print(server.getBean(Demo.class).load(endpoint));
            }
            out.flush();
        } catch (RuntimeException e) {
            spec.commandLine().getErr().println("Countersign could not start: " + StartFailure.reason(e));
            return 1;
        }
        // The web server's threads keep the process alive until it is told to stop.
        return 0;
    }
}
