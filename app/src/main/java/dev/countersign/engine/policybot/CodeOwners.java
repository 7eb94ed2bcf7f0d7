package dev.countersign.engine.policybot;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Reference;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import dev.countersign.engine.patterns.BadPatternException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** A CODEOWNERS file in GitHub's syntax, or in Gitea's if it has the line {@link #GITEA_MARK}. */
public final class CodeOwners {
    /** Where it is looked for, in this order: GitHub's places, then those of GitLab and Gitea. */
    public static final List<String> PATHS =
            List.of(".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS", ".gitea/CODEOWNERS");

    /** GitHub's limit is 3 MB. */
    public static final int LONGEST = 3 * 1024 * 1024;

    private static final Pattern UNESCAPED_SPACE = Pattern.compile("(?<!\\\\)[ \\t]++");
    private static final Pattern OWNER = Pattern.compile("@[^@/,\\s]++(?:/[^@/,\\s]++)?|[^@,\\s]++@[^@,\\s]++");

    private static final String GITEA_MARK = "# syntax: gitea";

    private record Line(Predicate<String> covers, List<String> owners) {}

    private final List<Line> lines;
    private final boolean giteas;

    private CodeOwners(List<Line> lines, boolean giteas) {
        this.lines = lines;
        this.giteas = giteas;
    }

    /** For a file from a Gitea, which may be in either syntax. Read in the wrong one, it would leave files without their owners. */
    public static String markedIfGiteas(String path, String text) {
        List<String> patterns = text.lines()
                .map(CodeOwners::words)
                .filter(words -> !words.isEmpty())
                .map(words -> words.get(0))
                .toList();
        return GiteaOwners.fits(patterns, path.startsWith(".gitea/")) ? text + "\n" + GITEA_MARK : text;
    }

    public static Optional<String> fault(String text) {
        try {
            parse(text);
            return Optional.empty();
        } catch (UnanswerableException e) {
            return Optional.of(e.error().message());
        }
    }

    /** The users and teams that it names, without their mark. None if it is not valid, as a rule that needs it will say. */
    public static List<Reference> references(String text) {
        try {
            return parse(text).lines.stream()
                    .flatMap(line -> line.owners().stream())
                    .filter(owner -> owner.startsWith("@"))
                    .distinct()
                    .map(owner -> new Reference(
                            owner.contains("/") ? Reference.Kind.GROUP : Reference.Kind.USER, null, owner.substring(1)))
                    .toList();
        } catch (UnanswerableException e) {
            return List.of();
        }
    }

    /** GitHub skips a line that it cannot read. That would hand its files to an earlier line's owners, so we refuse it. */
    static CodeOwners parse(String text) {
        if (text.length() > LONGEST) {
            throw unreadable("CODEOWNERS is larger than the limit of 3 MB.");
        }
        List<String> rows = TextDecoder.withoutMark(text).lines().toList();
        boolean giteas = rows.contains(GITEA_MARK);
        List<Line> lines = new ArrayList<>();
        for (int i = 0; i < rows.size(); i++) {
            List<String> words = words(rows.get(i));
            if (!words.isEmpty()) {
                String place = "Line " + (i + 1) + " of CODEOWNERS";
                lines.add(new Line(
                        giteas ? giteaPattern(words.get(0), place) : pattern(words.get(0), place),
                        owners(words, place)));
            }
        }
        if (lines.isEmpty()) {
            throw unreadable(
                    "CODEOWNERS names no files. Add a line such as \"* @organization/team\" on the target branch.");
        }
        return new CodeOwners(lines, giteas);
    }

    /** As they are written. In GitHub's syntax the last line that matches decides, and may name nobody. */
    List<String> ownersOf(String path) {
        if (giteas) {
            return lines.stream()
                    .filter(line -> line.covers().test(path))
                    .flatMap(line -> line.owners().stream())
                    .distinct()
                    .toList();
        }
        for (int i = lines.size() - 1; i >= 0; i--) {
            if (lines.get(i).covers().test(path)) {
                return lines.get(i).owners();
            }
        }
        return List.of();
    }

    private static List<String> words(String row) {
        return UNESCAPED_SPACE
                .splitAsStream(row.strip())
                .takeWhile(word -> !word.isEmpty() && !word.startsWith("#"))
                .toList();
    }

    private static Predicate<String> pattern(String word, String place) {
        OwnerPattern pattern = OwnerPattern.parse(word)
                .orElseThrow(
                        () -> unreadable(
                                place + " has the pattern " + Wording.quote(word)
                                        + ", but \"!\", \"[ ]\" and \"\\#\" are not part of the syntax. Mend it on the target branch."));
        return path -> pattern.covers(List.of(path.split("/", -1)));
    }

    private static Predicate<String> giteaPattern(String word, String place) {
        try {
            return GiteaOwners.pattern(word);
        } catch (BadPatternException e) {
            throw unreadable(
                    place + " is read as a regular expression, and " + Wording.quote(word) + " " + e.getMessage());
        }
    }

    private static List<String> owners(List<String> words, String place) {
        List<String> owners = words.subList(1, words.size());
        for (String owner : owners) {
            if (!OWNER.matcher(owner).matches()) {
                throw unreadable(
                        place + " has the owner " + Wording.quote(owner)
                                + ", which is not @user, @organization/team or an e-mail address. Mend it on the target branch.");
            }
        }
        return owners;
    }

    private static UnanswerableException unreadable(String message) {
        return new UnanswerableException(EvaluationError.Code.POLICY_UNREADABLE, message);
    }
}
