package dev.countersign.evidence.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.platform.StoredJson;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes the records' headings for a spreadsheet, as RFC 4180 has it. */
public final class CsvWriter implements ExportWriter {
    /** The mark makes Excel read the file as UTF-8. */
    private static final String HEADER =
            "\uFEFFposition,kind,at,until,path,merge_request,title,author,sha,target_branch,status,approvers,waivers,actor,summary,details,hash\r\n";

    /** What a spreadsheet would take for a formula, a number, a date or a truth value. */
    private static final Pattern NOT_TEXT = Pattern.compile(
            "(?si)[\\s\\p{Z}\\p{C}]*(?:[-=+@\\uFF1D\\uFF0B\\uFF0D\\uFF20].*|[0-9.($][-0-9e.,:/%() ]*|true|false)");

    private final OutputStream out;

    public CsvWriter(OutputStream out) {
        this.out = out;
    }

    @Override
    public void begin(Checkpoint checkpoint, String privateKey) throws IOException {
        out.write(HEADER.getBytes(UTF_8));
    }

    @Override
    public List<String> lacking(List<String> blobs) {
        return List.of();
    }

    @Override
    public void blob(String hash, byte[] packed) {
        throw new IllegalStateException("It lacks none");
    }

    @Override
    public void link(Link link, byte @Nullable [] packed) throws IOException {
        if (packed == null) {
            return;
        }
        Heading heading = EvidenceRecord.headingOf(packed);
        Heading.Merge merge = heading.merge();
        List<String> cells = new ArrayList<>(List.of(
                Long.toString(link.position()),
                heading.kind().name(),
                heading.at().toString(),
                Objects.toString(heading.until(), ""),
                text(heading.path())));
        cells.addAll(
                merge == null
                        ? Collections.nCopies(8, "")
                        : List.of(
                                merge.iid(),
                                text(merge.title()),
                                text(merge.author()),
                                text(merge.sha()),
                                text(merge.targetBranch()),
                                merge.status().name(),
                                text(String.join(" ", merge.approvers())),
                                text(String.join(" ", merge.waivers()))));
        cells.addAll(List.of(
                text(requireNonNullElse(heading.actor(), "")),
                text(heading.summary()),
                text(
                        heading.details().isEmpty()
                                ? ""
                                : StoredJson.column(heading.details()).data()),
                text(link.hash())));
        out.write((String.join(",", cells) + "\r\n").getBytes(UTF_8));
    }

    private static String text(String value) {
        return "\"" + (NOT_TEXT.matcher(value).matches() ? "'" : "") + value.replace("\"", "\"\"") + "\"";
    }
}
