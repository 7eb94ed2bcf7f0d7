package dev.countersign.reports;

import dev.countersign.engine.ScannerType;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.JacksonIOException;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.UnexpectedEndOfInputException;
import tools.jackson.core.json.JsonFactory;

/** Reads a scanner's report, which it recognizes by content. */
public final class ReportReader {
    static final int MAX_DEPTH = 64;
    static final int MAX_TEXT = 4_000_000;
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxStringLength(MAX_TEXT)
                    .build())
            .build();

    private ReportReader() {}

    /**
     * Reads the stream to its end, plain or gzipped, and leaves it open.
     *
     * @param declared the uploader's word, which wins over the report's
     * @return one scan for each pair of scanner type and tool, then the component list if there is one; never empty
     * @throws InvalidReportException unless the whole stream is one usable report, in which every scan has a type
     * @throws IOException only when the stream itself fails
     */
    public static List<ScanReport> scans(InputStream in, @Nullable ScannerType declared, ReportLimits limits)
            throws IOException {
        return scans(in, declared, Set.of(), limits);
    }

    /** For a tool that looks for several types at once: each of {@code covered} gets a scan, with findings or without. */
    public static List<ScanReport> scans(
            InputStream in, @Nullable ScannerType declared, Set<ScannerType> covered, ReportLimits limits)
            throws IOException {
        Contents contents = contents(in, declared, limits);
        contents.cover(covered);
        return contents.scans();
    }

    /** Reads as {@link #scans} does, but needs no scanner type. */
    public static ReportSummary summary(InputStream in, ReportLimits limits) throws IOException {
        return contents(in, null, limits).summary();
    }

    private static Contents contents(InputStream in, @Nullable ScannerType declared, ReportLimits limits)
            throws IOException {
        try (BufferedInputStream content = Unpacking.open(in, limits.maxBytes())) {
            XmlText xml = XmlText.open(content);
            if (xml != null) {
                return CycloneDxXml.read(new XmlCursor(xml), declared, limits);
            }
            try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), content)) {
                return json(parser, declared, limits);
            }
        } catch (UncheckedIOException broken) {
            throw broken.getCause();
        } catch (IOException | JacksonIOException e) {
            throw notText();
        } catch (JacksonException e) {
            throw explain(e);
        }
    }

    private static Contents json(JsonParser parser, @Nullable ScannerType declared, ReportLimits limits) {
        JsonToken first = parser.nextToken();
        if (first != JsonToken.START_OBJECT) {
            throw invalid(first == null ? "The report is empty." : "The report is not a JSON object.");
        }
        JsonReport report = new JsonReport(declared, limits);
        Excerpt.fields(parser, key -> report.read(key, parser));
        if (parser.nextToken() != null) {
            throw invalid("The report goes on after its end" + at(parser.currentTokenLocation())
                    + ". Upload one report at a time.");
        }
        return report.finish();
    }

    /** The parser's exception quotes the input, so neither its message nor itself is passed on. */
    private static InvalidReportException explain(JacksonException e) {
        if (e instanceof StreamConstraintsException) {
            return oversized();
        }
        String message = String.valueOf(e.getOriginalMessage());
        if (e instanceof UnexpectedEndOfInputException || message.startsWith("Unexpected end-of-input")) {
            return invalid("The report is cut off" + at(e.getLocation()) + ".");
        }
        if (message.startsWith("Invalid UTF-")) {
            return notText();
        }
        if (message.startsWith("Duplicate")) {
            return invalid("The report repeats a key" + at(e.getLocation()) + ".");
        }
        return invalid("The report is not valid JSON" + at(e.getLocation())
                + ". Upload the scanner's report file, not its console output.");
    }

    private static String at(@Nullable TokenStreamLocation location) {
        return location == null ? "" : " at line " + location.getLineNr() + ", column " + location.getColumnNr();
    }

    static InvalidReportException notText() {
        return invalid("The report is not text in UTF-8 or UTF-16.");
    }

    static InvalidReportException oversized() {
        return tooLarge(
                "The report nests deeper than " + MAX_DEPTH + " levels, or has an oversized text, key or number.");
    }

    static InvalidReportException invalid(String message) {
        return new InvalidReportException(message, false, null);
    }

    static InvalidReportException tooLarge(String message) {
        return new InvalidReportException(message, true, null);
    }
}
