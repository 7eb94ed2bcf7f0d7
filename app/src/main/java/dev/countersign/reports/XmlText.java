package dev.countersign.reports;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The characters of an XML report. A shell that saves a tool's output as UTF-16 leaves its declaration saying UTF-8,
 * so the bytes outrank the declaration.
 */
final class XmlText extends Reader {
    private static final int WINDOW = 4096;
    private static final Pattern LATIN =
            Pattern.compile("(?i)<\\?xml[^>]*encoding\\s*=\\s*[\"'](iso-8859-1|windows-1252)[\"']");

    private final Reader in;
    private long pending;

    private XmlText(Reader in) {
        this.in = in;
    }

    /** Null, with nothing consumed, unless the content starts like XML. */
    static @Nullable XmlText open(BufferedInputStream content) throws IOException {
        content.mark(WINDOW);
        byte[] head = content.readNBytes(WINDOW);
        content.reset();
        Charset charset = charset(head);
        String start = new String(head, charset);
        int first = 0;
        while (first < start.length()
                && (start.charAt(first) == 0xfeff || Character.isWhitespace(start.charAt(first)))) {
            first++;
        }
        if (!start.startsWith("<", first)) {
            return null;
        }
        content.skipNBytes(start.substring(0, first).getBytes(charset).length);
        return new XmlText(new InputStreamReader(content, charset.newDecoder()));
    }

    /** The parser holds a whole comment or attribute in memory, so it may read only so much between two events. */
    void advanced() {
        pending = 0;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        if (pending > ReportReader.MAX_TEXT) {
            throw ReportReader.oversized();
        }
        int read = in.read(buffer, offset, length);
        pending += Math.max(read, 0);
        return read;
    }

    /** The stream belongs to the caller. */
    @Override
    public void close() {}

    private static Charset charset(byte[] head) {
        if (head.length >= 2 && (head[0] == 0 || head[0] == (byte) 0xfe)) {
            return StandardCharsets.UTF_16BE;
        }
        if (head.length >= 2 && (head[1] == 0 || head[0] == (byte) 0xff)) {
            return StandardCharsets.UTF_16LE;
        }
        Matcher declared = LATIN.matcher(new String(head, StandardCharsets.ISO_8859_1));
        return declared.lookingAt() ? Charset.forName(declared.group(1)) : StandardCharsets.UTF_8;
    }
}
