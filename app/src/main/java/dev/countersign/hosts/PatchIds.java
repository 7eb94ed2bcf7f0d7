package dev.countersign.hosts;

import dev.countersign.platform.Hashes;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** Names a diff by what it changes and not by where, so that a rebase which changes nothing keeps the name. */
public final class PatchIds {
    private static final Pattern BLOB_IDS = Pattern.compile("^index [0-9a-f]+\\.\\.[0-9a-f]+");
    private static final Pattern LINE_NUMBERS = Pattern.compile("^@@ -[0-9,]+ \\+[0-9,]+ @@");

    private PatchIds() {}

    /**
     * Unlike {@code git patch-id} it keeps white space, which can change what code does.
     *
     * @param diff as {@code git diff --binary} writes it
     */
    public static String of(byte[] diff) {
        // One character for each byte, so that no two contents decode to the same text.
        String[] lines = new String(diff, StandardCharsets.ISO_8859_1).split("\n", -1);
        for (int i = 0; i < lines.length; i++) {
            // A binary patch may be a delta, which means nothing without the blob that it starts from.
            boolean binary = i + 1 < lines.length
                    && (lines[i + 1].equals("GIT binary patch") || lines[i + 1].startsWith("Binary files "));
            if (!binary) {
                lines[i] = BLOB_IDS.matcher(lines[i]).replaceFirst("index");
            }
            lines[i] = LINE_NUMBERS.matcher(lines[i]).replaceFirst("@@");
        }
        return Hashes.sha256(String.join("\n", lines));
    }
}
