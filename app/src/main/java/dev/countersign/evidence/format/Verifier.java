package dev.countersign.evidence.format;

import dev.countersign.decisions.FrozenDecision;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.StoredJson;
import java.io.IOException;
import java.nio.file.Path;
import java.security.PublicKey;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks an export against its signed checkpoint, and reaches each of its decisions again. It needs nothing but the file. */
public final class Verifier {
    /** The file is no export, or not one that this key has signed. Nothing more can be said of it. */
    public static final class UntrustedException extends Exception {
        UntrustedException(String message) {
            super(message);
        }
    }

    /** How many records of each kind the export holds. */
    public record Result(Checkpoint checkpoint, Map<Heading.Kind, Long> records, long faults) {}

    private final Checkpoint checkpoint;
    private final Consumer<String> report;
    private final ChainCheck chain;
    private final ExportedBlobs blobs;
    private final Map<Heading.Kind, Long> records = new EnumMap<>(Heading.Kind.class);
    private long faults;

    private Verifier(ExportFile file, Checkpoint checkpoint, @Nullable Checkpoint earlier, Consumer<String> report) {
        this.checkpoint = checkpoint;
        this.report = report;
        this.chain = new ChainCheck(checkpoint, earlier, this::fault);
        this.blobs = new ExportedBlobs(file);
    }

    /** That of an export, or of a file with only its first line. */
    public static Checkpoint checkpoint(Path export, PublicKey key) throws IOException, UntrustedException {
        try (ExportFile file = new ExportFile(export)) {
            return checkpoint(file, key);
        }
    }

    /** Each fault is reported as a sentence, as it is found. */
    public static Result verify(Path export, PublicKey key, @Nullable Checkpoint earlier, Consumer<String> report)
            throws IOException, UntrustedException {
        try (ExportFile file = new ExportFile(export)) {
            Verifier verifier = new Verifier(file, checkpoint(file, key), earlier, report);
            for (Optional<ExportFile.Place> place = file.next(); place.isPresent(); place = file.next()) {
                verifier.check(place.get(), file.line(place.get()));
            }
            verifier.chain.finish();
            return new Result(verifier.checkpoint, verifier.records, verifier.faults);
        }
    }

    private static Checkpoint checkpoint(ExportFile file, PublicKey key) throws IOException, UntrustedException {
        Line line = file.line(file.next().orElseThrow(() -> new UntrustedException("It is empty.")));
        String signature =
                line.as(Line.Signed.class).map(Line.Signed::signature).orElse(null);
        if (signature == null || line.content() == null) {
            throw new UntrustedException(
                    "It does not start with a signed checkpoint. Only an export as JSON Lines can be verified, in UTF-8 and as it was downloaded.");
        }
        if (!Signatures.holds(key, line.content(), signature)) {
            throw new UntrustedException("Its checkpoint has been altered, or was not signed with this key.");
        }
        Checkpoint checkpoint = StoredJson.read(line.content(), Checkpoint.class);
        if (checkpoint.version() != Checkpoint.VERSION) {
            throw new UntrustedException(
                    "Its format is version " + checkpoint.version() + ". Verify it with a newer Countersign.");
        }
        return checkpoint;
    }

    private void check(ExportFile.Place place, Line line) {
        byte[] content = line.content();
        Link link = line.as(Link.class).filter(Link::isWhole).orElse(null);
        String blob =
                link == null ? line.as(Line.Named.class).map(Line.Named::blob).orElse(null) : null;
        if (link != null) {
            check(link, content);
        } else if (blob == null || content == null) {
            fault("Line " + place.number() + " is neither a record nor a blob.");
        } else if (Hashes.sha256(content).equals(blob)) {
            blobs.add(blob, place);
        } else {
            fault("The blob on line " + place.number() + " has been altered.");
        }
    }

    private void check(Link link, byte @Nullable [] content) {
        EvidenceRecord record = content == null ? null : readable(content);
        String name = "Record " + link.position()
                + (record == null ? "" : " (" + record.heading().label() + ")");
        chain.follow(link, name);
        if (content == null) {
            if (checkpoint.includes(link)) {
                fault(name + " belongs in this export, and has been left out.");
            }
        } else if (!Hashes.sha256(content).equals(link.digest())) {
            fault(name + " has been altered.");
        } else if (record == null) {
            fault(name + " cannot be read. It may take a newer Countersign.");
        } else {
            records.merge(record.heading().kind(), 1L, Long::sum);
            replay(record).ifPresent(why -> fault(name + " " + why));
        }
    }

    private Optional<String> replay(EvidenceRecord record) {
        FrozenDecision frozen = record.frozen();
        try {
            if (!record.blobs().stream().allMatch(blobs::has)) {
                return Optional.of("rests on a policy or on facts that are missing or altered.");
            }
            if (!record.agreesWithItself()) {
                return Optional.of("says other than its decision does.");
            }
            return frozen == null
                    ? Optional.empty()
                    : frozen.differenceOnReplay(blobs.of(frozen)).map(how -> "does not follow from its facts. " + how);
        } catch (RuntimeException e) {
            // Whoever rewrote the chain can have put anything in it.
            return Optional.of("cannot be replayed.");
        }
    }

    private static @Nullable EvidenceRecord readable(byte[] content) {
        try {
            EvidenceRecord record = StoredJson.read(content, EvidenceRecord.class);
            return record.heading().label().isEmpty() ? null : record;
        } catch (RuntimeException notARecord) {
            return null;
        }
    }

    private void fault(String sentence) {
        faults++;
        report.accept(sentence);
    }
}
