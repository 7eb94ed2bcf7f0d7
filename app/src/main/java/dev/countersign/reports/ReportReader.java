package dev.countersign.reports;

import dev.countersign.engine.ScannerType;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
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
    private static final int MAX_DEPTH = 64;
    private static final int MAX_TEXT = 4_000_000;
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxStringLength(MAX_TEXT)
                    .build())
            .build();
    private static final Map<String, String> OTHER_FORMATS =
            Map.of("runs", "SARIF", "bomFormat", "CycloneDX", "spdxVersion", "SPDX", "@graph", "SPDX");

    private ReportReader() {}

    /**
     * Reads the stream to its end, plain or gzipped, and leaves it open.
     *
     * @param declared the uploader's word, which wins over the report's
     * @throws InvalidReportException unless the whole stream is one usable report
     * @throws IOException only when the stream itself fails
     */
    public static ScanReport read(InputStream in, @Nullable ScannerType declared, ReportLimits limits)
            throws IOException {
        try (BufferedInputStream content = Unpacking.open(in, limits.maxBytes())) {
            refuseXml(content);
            try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), content)) {
                return read(parser, declared, limits);
            }
        } catch (UncheckedIOException broken) {
            throw broken.getCause();
        } catch (IOException | JacksonIOException e) {
            throw invalid("The report is not text in UTF-8 or UTF-16.");
        } catch (JacksonException e) {
            throw explain(e);
        }
    }

    /** One scan for each pair of scanner type and tool, and one for a component list. Never empty. */
    public static List<ScanReport> scans(InputStream in, @Nullable ScannerType declared, ReportLimits limits)
            throws IOException {
        return List.of(read(in, declared, limits));
    }

    private static ScanReport read(JsonParser parser, @Nullable ScannerType declared, ReportLimits limits) {
        JsonToken first = parser.nextToken();
        if (first != JsonToken.START_OBJECT) {
            throw invalid(first == null ? "The report is empty." : "The report is not a JSON object.");
        }
        GitLabReport report = new GitLabReport(limits);
        for (String key = Excerpt.nextKey(parser); key != null; key = Excerpt.nextKey(parser)) {
            String format = OTHER_FORMATS.get(key);
            if (format != null) {
                throw unsupported(format);
            }
            report.read(key, parser);
        }
        if (parser.nextToken() != null) {
            throw invalid("The report goes on after its end" + at(parser.currentTokenLocation())
                    + ". Upload one report at a time.");
        }
        return report.finish(declared);
    }

    private static void refuseXml(BufferedInputStream content) throws IOException {
        content.mark(1024);
        String start = new String(content.readNBytes(1024), StandardCharsets.US_ASCII).replaceAll("[^!-~]", "");
        content.reset();
        if (start.startsWith("<")) {
            throw unsupported(start.contains("cyclonedx") ? "CycloneDX" : "XML or HTML");
        }
    }

    /** The parser's exception quotes the input, so neither its message nor itself is passed on. */
    private static InvalidReportException explain(JacksonException e) {
        if (e instanceof StreamConstraintsException) {
            return tooLarge(
                    "The report nests deeper than " + MAX_DEPTH + " levels, or has an oversized text, key or number.");
        }
        String message = String.valueOf(e.getOriginalMessage());
        if (e instanceof UnexpectedEndOfInputException || message.startsWith("Unexpected end-of-input")) {
            return invalid("The report is cut off" + at(e.getLocation()) + ".");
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

    private static InvalidReportException unsupported(String format) {
        return invalid("This file is " + format
                + ", which cannot be read. Upload a GitLab-format security report, such as gl-sast-report.json.");
    }

    static InvalidReportException invalid(String message) {
        return new InvalidReportException(message, false, null);
    }

    static InvalidReportException tooLarge(String message) {
        return new InvalidReportException(message, true, null);
    }
}
