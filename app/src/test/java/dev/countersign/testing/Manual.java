package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** The pages under docs. */
public final class Manual {
    private Manual() {}

    /** The page's one shell example that holds these words. */
    public static String example(String page, String words) throws IOException {
        List<String> found = examples(page, "sh").stream()
                .filter(script -> script.contains(words))
                .toList();
        assertThat(found).hasSize(1);
        return found.get(0);
    }

    public static List<String> examples(String page, String language) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Programs.checkout().resolve("docs").resolve(page)))
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
