package dev.countersign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Programs;
import dev.countersign.testing.TestServer;
import graphql.schema.GraphQLSchema;
import graphql.schema.diff.SchemaDiff;
import graphql.schema.diff.SchemaDiffSet;
import graphql.schema.diff.reporting.CapturingReporter;
import graphql.schema.idl.SchemaParser;
import graphql.schema.idl.SchemaPrinter;
import graphql.schema.idl.UnExecutableSchemaGenerator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.graphql.execution.GraphQlSource;

/** Holds the schema to the last released one. To release, run it with {@code -Drelease-schema}. */
class ReleasedSchemaTest {
    private static final Path RELEASED = Programs.checkout().resolve("schema/released.graphqls");

    private static List<String> breaks(GraphQLSchema released, GraphQLSchema now) {
        CapturingReporter reporter = new CapturingReporter();
        new SchemaDiff().diffSchema(SchemaDiffSet.diffSetFromSdl(released, now), reporter);
        return reporter.getBreakages().stream()
                .map(event -> event.getTypeName() + "." + event.getFieldName() + ": " + event.getReasonMsg())
                .toList();
    }

    private static GraphQLSchema parse(String text) {
        return UnExecutableSchemaGenerator.makeUnExecutableSchema(new SchemaParser().parse(text));
    }

    @Test
    void nothingThatWasReleasedIsBroken() throws IOException {
        GraphQLSchema schema = TestServer.bean(GraphQlSource.class).schema();
        if (Boolean.getBoolean("release-schema")) {
            Files.writeString(RELEASED, outline(schema));
        }
        assertThat(breaks(parse(Files.readString(RELEASED)), parse(outline(schema))))
                .isEmpty();
    }

    @Test
    void whatWouldBreakAClientIsNoticed() throws IOException {
        String released = Files.readString(RELEASED);
        assertThat(breaks(parse(released), parse(released + "extend type Waiver { more: Int }")))
                .isEmpty();
        assertThat(List.of(
                        released.replace("  approvalsLeft: Int!\n", ""),
                        released.replace("  stale: Boolean!", "  stale: Boolean"),
                        released.replace("  OBSERVE\n", ""),
                        released + "extend input HostImportInput { more: Int! }"))
                .allSatisfy(changed ->
                        assertThat(breaks(parse(released), parse(changed))).isNotEmpty());
    }

    /** Without descriptions and directives, which no program depends on. */
    private static String outline(GraphQLSchema schema) {
        return new SchemaPrinter(SchemaPrinter.Options.defaultOptions()
                        .includeDirectives(false)
                        .descriptionsAsHashComments(true))
                .print(schema)
                .replaceAll("(?m)^ *#.*\n", "")
                .replaceAll("(?s)(?<=[(,])\\s*\n +|\n +(?=\\))", "");
    }
}
