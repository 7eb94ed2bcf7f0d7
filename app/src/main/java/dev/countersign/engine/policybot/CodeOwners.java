package dev.countersign.engine.policybot;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Reference;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A CODEOWNERS file in GitHub's syntax. */
public final class CodeOwners {
    /** Where it is looked for, in this order: GitHub's places, then those of GitLab and Gitea. */
    public static final List<String> PATHS =
            List.of(".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS", ".gitea/CODEOWNERS");

    /** GitHub's limit is 3 MB. */
    public static final int LONGEST = 3 * 1024 * 1024;

    private static final Pattern UNESCAPED_SPACE = Pattern.compile("(?<!\\\\)[ \\t]++");
    private static final Pattern OWNER = Pattern.compile("@[^@/,\\s]++(?:/[^@/,\\s]++)?|[^@,\\s]++@[^@,\\s]++");

    private record Line(OwnerPattern pattern, List<String> owners) {}

    private final List<Line> lines;

    private CodeOwners(List<Line> lines) {
        this.lines = lines;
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
        List<Line> lines = new ArrayList<>();
        for (int i = 0; i < rows.size(); i++) {
            List<String> words = UNESCAPED_SPACE
                    .splitAsStream(rows.get(i).strip())
                    .takeWhile(word -> !word.isEmpty() && !word.startsWith("#"))
                    .toList();
            if (!words.isEmpty()) {
                lines.add(line(words, "Line " + (i + 1) + " of CODEOWNERS"));
            }
        }
        if (lines.isEmpty()) {
            throw unreadable(
                    "CODEOWNERS names no files. Add a line such as \"* @organization/team\" on the target branch.");
        }
        return new CodeOwners(lines);
    }

    /** As they are written. The last line that matches decides, and may name nobody. */
    List<String> ownersOf(String path) {
        List<String> segments = List.of(path.split("/", -1));
        for (int i = lines.size() - 1; i >= 0; i--) {
            if (lines.get(i).pattern().covers(segments)) {
                return lines.get(i).owners();
            }
        }
        return List.of();
    }

    private static Line line(List<String> words, String place) {
        OwnerPattern pattern = OwnerPattern.parse(words.get(0))
                .orElseThrow(
                        () -> unreadable(
                                place + " has the pattern " + Wording.quote(words.get(0))
                                        + ", but \"!\", \"[ ]\" and \"\\#\" are not part of the syntax. Mend it on the target branch."));
        List<String> owners = words.subList(1, words.size());
        for (String owner : owners) {
            if (!OWNER.matcher(owner).matches()) {
                throw unreadable(
                        place + " has the owner " + Wording.quote(owner)
                                + ", which is not @user, @organization/team or an e-mail address. Mend it on the target branch.");
            }
        }
        return new Line(pattern, owners);
    }

    private static UnanswerableException unreadable(String message) {
        return new UnanswerableException(EvaluationError.Code.POLICY_UNREADABLE, message);
    }
}
