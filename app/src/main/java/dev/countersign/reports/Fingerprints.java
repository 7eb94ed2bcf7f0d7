package dev.countersign.reports;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Ids that a finding keeps from one commit to the next. Stored findings carry them, so a change here makes all new. */
final class Fingerprints {
    private static final Pattern SPACE = Pattern.compile("\\s+");

    /**
     * The last numbers are the new ones, so they go to the findings that matter most: otherwise a live or grave
     * newcomer could pass for a harmless old finding. What follows the line only makes the file's order irrelevant.
     */
    private static final Comparator<Draft> NUMBERING = Comparator.comparing(
                    (Draft draft) -> !draft.dismissed() && !draft.falsePositive())
            .thenComparing(Draft::severity, Comparator.reverseOrder())
            .thenComparingInt(draft -> Objects.requireNonNullElse(draft.line(), 0))
            .thenComparing(Draft::dismissed)
            .thenComparing(Draft::falsePositive)
            .thenComparing(Draft::fixAvailable)
            .thenComparing(Draft::name)
            .thenComparing(Draft::path)
            .thenComparing(draft -> draft.identifiers().toString());

    private Fingerprints() {}

    /** The findings, in the drafts' order. Those that look alike are numbered, so one more of them is new. */
    static List<Finding> number(ScannerType type, String tool, List<Draft> drafts) {
        Finding[] findings = new Finding[drafts.size()];
        Map<String, Integer> occurrences = new HashMap<>();
        IntStream.range(0, findings.length)
                .boxed()
                .sorted(Comparator.comparing(
                        drafts::get, Comparator.comparing(Draft::key).thenComparing(NUMBERING)))
                .forEachOrdered(i -> {
                    Draft draft = drafts.get(i);
                    String occurrence =
                            occurrences.merge(draft.key(), 1, Integer::sum).toString();
                    findings[i] = draft.finish(digest(type.name(), tool, draft.key(), occurrence), type);
                });
        return List.of(findings);
    }

    /** A digest that ignores white space. Empty for no text. */
    static String ofText(String text) {
        return text.isEmpty() ? "" : digest(SPACE.matcher(text).replaceAll(""));
    }

    static String digest(String... parts) {
        try {
            MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
            for (String part : parts) {
                byte[] bytes = part.getBytes(UTF_8);
                sha256.update(
                        ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
                sha256.update(bytes);
            }
            return HexFormat.of().formatHex(sha256.digest(), 0, 20);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }
}
