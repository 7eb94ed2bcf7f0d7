package dev.countersign.cli;

import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import dev.countersign.evidence.format.Checkpoint;
import dev.countersign.evidence.format.Signatures;
import dev.countersign.evidence.format.Verifier;
import java.io.IOException;
import java.nio.file.Path;
import java.security.PublicKey;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "verify",
        description = "Check an export of evidence offline: its signature, its hash chain, and every decision in it.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class VerifyCommand implements Callable<Integer> {
    private static final int LONGEST_KEY = 10_000;
    private static final int MOST_PRINTED = 100;

    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "EXPORT", description = "As JSON Lines.")
    Path export;

    @Option(
            names = "--public-key",
            required = true,
            paramLabel = "FILE",
            description = "The organization's key, which you got apart from the export.")
    Path keyFile;

    @Option(
            names = "--checkpoint",
            paramLabel = "FILE",
            description = "An earlier export, or its first line. What it covered must be unchanged.")
    @Nullable
    Path earlierFile;

    private long printed;

    @Override
    public Integer call() {
        PublicKey key = TextDecoder.decode(InputFiles.read(keyFile, LONGEST_KEY))
                .flatMap(Signatures::fromPem)
                .orElseThrow(() -> new UnusableInputException(keyFile
                        + ": this is no Ed25519 public key. Get the organization's from /api/v1/evidence/public-key."));
        Path reading = export;
        try {
            Checkpoint earlier = null;
            if (earlierFile != null) {
                reading = earlierFile;
                earlier = Verifier.checkpoint(readable(earlierFile), key);
            }
            reading = export;
            return conclude(Verifier.verify(readable(export), key, earlier, this::printFault));
        } catch (Verifier.UntrustedException e) {
            print(reading + ": not verified. " + e.getMessage());
            return CountersignCommand.FAILED;
        } catch (IOException e) {
            throw new UnusableInputException(reading + ": cannot be read: " + e.getMessage(), e);
        }
    }

    private int conclude(Verifier.Result result) {
        if (result.faults() > 0) {
            print(export + ": not verified, " + Wording.count(result.faults(), "fault")
                    + (result.faults() > MOST_PRINTED ? ", of which the first " + MOST_PRINTED + " are shown." : "."));
            return CountersignCommand.FAILED;
        }
        Checkpoint checkpoint = result.checkpoint();
        print("Organization " + checkpoint.slug() + ": "
                + checkpoint.selection().inWords() + ".");
        print("Signed at " + checkpoint.signedAt().truncatedTo(ChronoUnit.SECONDS) + ", when the chain had "
                + Wording.count(checkpoint.position(), "record") + " and ended in " + checkpoint.hash() + ".");
        result.records()
                .forEach((kind, count) -> print(String.format(
                        Locale.ROOT, "%8d  %s", count, Wording.spelling(kind).replace('_', ' '))));
        print(export + ": verified. No record is altered or missing, and every decision follows from its facts.");
        return CountersignCommand.PASSED;
    }

    /** For the same errors as other commands give. */
    private static Path readable(Path file) {
        InputFiles.read(file, 0);
        return file;
    }

    private void printFault(String sentence) {
        if (printed++ < MOST_PRINTED) {
            print(sentence);
        }
    }

    /** An altered record must not be able to write on the auditor's terminal. */
    private void print(String line) {
        spec.commandLine().getOut().println(line.replaceAll("\\p{C}", " "));
    }
}
