package dev.countersign.engine.licenses;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads SPDX expressions as reports write them: operands may be names, and operators may be in lower case. {@code WITH}
 * binds tightest, then {@code AND}, then {@code OR}.
 */
final class ExpressionParser {
    private static final int DEEPEST = 32;
    private static final Set<String> OPERATORS = Set.of("AND", "OR", "WITH");
    private static final Pattern TOKEN = Pattern.compile("[()]|[^() ]+");

    private final Deque<String> tokens;
    private boolean failed;

    private ExpressionParser(List<String> tokens) {
        this.tokens = new ArrayDeque<>(tokens);
    }

    static LicenseExpression parse(String text) {
        if (text.length() > LicenseExpression.LONGEST) {
            return new LicenseExpression.Unreadable(text);
        }
        LicenseExpression whole = LicenseNames.read(text);
        if (whole.isRecognized() || whole.isUnknown()) {
            return whole;
        }
        List<String> written = TOKEN.matcher(LicenseNames.spaced(text))
                .results()
                .map(token -> token.group())
                .toList();
        List<String> raised =
                written.stream().map(token -> token.toUpperCase(Locale.ROOT)).toList();
        // Free names are full of "and" and "or", so in lower case these count only between known licences.
        return new ExpressionParser(raised)
                .all()
                .filter(expression -> expression.isRecognized() && !hasProseWith(written))
                .or(() -> hasLooseEnd(raised) ? Optional.empty() : new ExpressionParser(written).all())
                .orElseGet(() -> hasLooseEnd(raised) || !Collections.disjoint(written, OPERATORS)
                        ? new LicenseExpression.Unreadable(LicenseNames.fold(text))
                        : whole);
    }

    /** "MIT with restrictions" is a name, and must not pass for MIT. */
    private static boolean hasProseWith(List<String> tokens) {
        return IntStream.range(1, tokens.size())
                .anyMatch(i -> tokens.get(i - 1).equalsIgnoreCase("WITH")
                        && !tokens.get(i - 1).equals("WITH")
                        && !LicenseNames.fold(tokens.get(i)).contains("exception"));
    }

    /** Whether an operator or a bracket lacks its other side, or the brackets are too deep or hold nothing. */
    private static boolean hasLooseEnd(List<String> tokens) {
        int depth = 0;
        String previous = "";
        for (String token : tokens) {
            depth += token.equals("(") ? 1 : token.equals(")") ? -1 : 0;
            if (depth < 0 || depth > DEEPEST || (previous.equals("(") && token.equals(")"))) {
                return true;
            }
            previous = token;
        }
        return depth != 0 || tokens.isEmpty() || OPERATORS.contains(tokens.get(0)) || OPERATORS.contains(previous);
    }

    private Optional<LicenseExpression> all() {
        LicenseExpression expression = compound(true, 0);
        return failed || !tokens.isEmpty() ? Optional.empty() : Optional.of(expression);
    }

    private LicenseExpression compound(boolean isChoice, int depth) {
        Set<LicenseExpression> operands = new HashSet<>();
        do {
            operands.add(isChoice ? compound(false, depth) : operand(depth));
        } while (take(isChoice ? "OR" : "AND"));
        return operands.size() == 1
                ? operands.iterator().next()
                : new LicenseExpression.Compound(isChoice, Set.copyOf(operands));
    }

    private LicenseExpression operand(int depth) {
        if (depth < DEEPEST && take("(")) {
            LicenseExpression inner = compound(true, depth + 1);
            failed |= !take(")");
            return inner;
        }
        LicenseExpression license = LicenseNames.read(phrase());
        if (!take("WITH")) {
            return license;
        }
        String exception = LicenseNames.fold(phrase());
        // A licence in the place of the exception would otherwise go unjudged.
        failed |= exception.contains(" ") || SpdxList.id(exception).isPresent();
        return new LicenseExpression.With(license, exception);
    }

    private String phrase() {
        List<String> words = new ArrayList<>();
        while (!tokens.isEmpty() && !OPERATORS.contains(tokens.getFirst()) && !"()".contains(tokens.getFirst())) {
            words.add(tokens.removeFirst());
        }
        failed |= words.isEmpty();
        return String.join(" ", words);
    }

    private boolean take(String token) {
        boolean next = token.equals(tokens.peekFirst());
        if (next) {
            tokens.removeFirst();
        }
        return next;
    }
}
