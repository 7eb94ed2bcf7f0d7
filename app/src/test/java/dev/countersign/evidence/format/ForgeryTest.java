package dev.countersign.evidence.format;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.Hashes;
import dev.countersign.platform.StoredJson;
import dev.countersign.testing.Export;
import dev.countersign.testing.GovernedProject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exports from someone who can write whole chains, with the key or without. */
class ForgeryTest extends GovernedProject {

    private final Signatures.Keys keys = Signatures.generate();
    private Export original;

    @BeforeEach
    void mergeWithoutApproval() throws IOException {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        change(Map.of("state", "MERGED"));
        original = resealed(Export.of(owner, ""), text -> text);
    }

    /** With its records changed, every hash made anew, and a checkpoint under the test's key. */
    private Export resealed(Export export, UnaryOperator<String> change) throws IOException {
        Checkpoint old = StoredJson.read(
                Line.split(export.lines().get(0).getBytes(UTF_8)).content(), Checkpoint.class);
        ByteArrayOutputStream rest = new ByteArrayOutputStream();
        String hash = Link.start(old.organization());
        for (String text : export.lines().subList(1, export.lines().size())) {
            Line line = Line.split(text.getBytes(UTF_8));
            Link link = line.as(Link.class).orElse(null);
            if (link == null) {
                rest.write((text + "\n").getBytes(UTF_8));
            } else {
                byte[] content = change.apply(new String(line.content(), UTF_8)).getBytes(UTF_8);
                hash = new Link(link.position(), link.at(), null, List.of(), Hashes.sha256(content), "")
                        .hashAfter(hash);
                Line.write(
                        rest,
                        new Link(link.position(), link.at(), null, List.of(), Hashes.sha256(content), hash),
                        new ByteArrayInputStream(content));
            }
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        new JsonLinesWriter(out)
                .begin(
                        new Checkpoint(
                                old.version(),
                                old.organization(),
                                old.slug(),
                                old.signedAt(),
                                old.position(),
                                hash,
                                old.selection(),
                                old.unended()),
                        keys.privateKey());
        rest.writeTo(out);
        return new Export(out.toString(UTF_8).lines().toList(), Signatures.pem(keys.publicKey()));
    }

    @Test
    void withoutTheKeyTheChainDoesNotEndInTheSignedHash() throws IOException {
        Export forged = resealed(original, text -> text.replace("A change", "Harmless"));

        assertThat(forged.edited(lines -> lines.set(0, original.lines().get(0))).faults())
                .contains("has been rewritten");
    }

    @Test
    void withTheKeyAnEarlierCheckpointShowsIt(@TempDir Path folder) throws IOException {
        String earlier = Files.writeString(
                        folder.resolve("checkpoint"), original.lines().get(0))
                .toString();
        Export forged = resealed(original, text -> text.replace("A change", "Harmless"));

        assertThat(original.verify("--checkpoint", earlier).exit()).isZero();
        assertThat(forged.faults("--checkpoint", earlier)).contains("not those that the earlier checkpoint");
    }

    @Test
    void withTheKeyAVerdictStillHasToFollowFromItsFacts() throws IOException {
        assertThat(resealed(
                                original,
                                text -> text.replace("UNAPPROVED_MERGE", "MERGE")
                                        .replace("PENDING", "APPROVED"))
                        .faults())
                .contains("does not follow from its facts. The policy \"gate\" was approved");
        assertThat(resealed(original, text -> text.replace("UNAPPROVED_MERGE", "MERGE"))
                        .faults())
                .contains("says other than its decision");
    }
}
