package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.CountersignCommand;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An export of evidence, with the key that verifies it. */
public record Export(List<String> lines, String key) {
    private static final JsonMapper JSON = new JsonMapper();

    public static Export of(Api who, String query) {
        Api.Response answer = who.get("/api/v1/evidence?" + query);
        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
        return new Export(
                answer.text().lines().toList(),
                who.get("/api/v1/evidence/public-key").text());
    }

    /** Those of the records that it holds, in its order. */
    public List<JsonNode> headings() {
        return lines.stream()
                .map(line -> JSON.readTree(line).at("/content/heading"))
                .filter(JsonNode::isObject)
                .toList();
    }

    public List<JsonNode> headings(String kind) {
        return headings().stream()
                .filter(heading -> heading.get("kind").asString().equals(kind))
                .toList();
    }

    /** Where the first line is that has all these words. */
    public int indexOf(String... words) {
        return IntStream.range(0, lines.size())
                .filter(i -> Stream.of(words).allMatch(lines.get(i)::contains))
                .findFirst()
                .orElseThrow();
    }

    public long positionAt(int index) {
        return JSON.readTree(lines.get(index)).get("position").asLong();
    }

    public Export edited(Consumer<List<String>> edit) {
        List<String> copy = new ArrayList<>(lines);
        edit.accept(copy);
        return new Export(copy, key);
    }

    public Run verify(String... more) {
        try {
            Path folder = Folders.temporary("countersign-export");
            List<String> arguments = new ArrayList<>(List.of(
                    "verify",
                    Files.write(folder.resolve("export.jsonl"), lines).toString(),
                    "--public-key",
                    Files.writeString(folder.resolve("key.pem"), key).toString()));
            arguments.addAll(List.of(more));
            StringWriter out = new StringWriter();
            StringWriter err = new StringWriter();
            return new Run(
                    CountersignCommand.run(
                            new PrintWriter(out), new PrintWriter(err), arguments.toArray(String[]::new)),
                    out.toString(),
                    err.toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What {@code verify} says of one that has to fail. */
    public String faults(String... more) {
        Run run = verify(more);
        assertThat(run.exit()).as(run.out() + run.err()).isEqualTo(1);
        return run.out();
    }
}
