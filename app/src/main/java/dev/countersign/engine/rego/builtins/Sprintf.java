package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.math.BigInteger;
import java.util.List;

/** Reads a format as Go's fmt does. A mistake in it is no failure: Go writes a note such as "%!d(MISSING)" instead. */
final class Sprintf {
    /** Go's own limit on a width or a precision. */
    private static final int WIDEST = 1_000_000;

    private static final int ABSENT = Integer.MIN_VALUE;

    private final String format;
    private final List<RegoValue> arguments;
    private final Output out = new Output();
    private int at;
    private int next;
    private boolean reordered;
    private boolean badIndex;

    private Sprintf(String format, List<RegoValue> arguments) {
        this.format = format;
        this.arguments = arguments;
    }

    static RegoValue call(List<RegoValue> arguments) {
        return Values.of(new Sprintf(Values.text(arguments.get(0)), Values.items(arguments.get(1))).write());
    }

    private String write() {
        for (int percent = format.indexOf('%'); percent >= 0; percent = format.indexOf('%', at)) {
            out.add(format.substring(at, percent));
            at = percent + 1;
            writeVerb(directive());
        }
        out.add(format.substring(at));
        if (!reordered && next < arguments.size()) {
            for (int i = next; i < arguments.size(); i++) {
                out.add(i == next ? "%!(EXTRA " : ", ")
                        .add(Operand.of(arguments.get(i)).described(Directive.PLAIN));
            }
            out.add(")");
        }
        return out.toString();
    }

    private Directive directive() {
        badIndex = false;
        int start = at;
        while (at < format.length() && "#0+- ".indexOf(format.charAt(at)) >= 0) {
            at++;
        }
        String flags = format.substring(start, at);
        boolean indexed = index();
        int width;
        if (take('*')) {
            indexed = false;
            width = numberFromArgument();
            out.add(width == ABSENT ? "%!(BADWIDTH)" : "");
        } else {
            width = number();
            badIndex |= indexed && width != ABSENT;
        }
        int precision = Directive.NO_PRECISION;
        if (at + 1 < format.length() && take('.')) {
            badIndex |= indexed;
            indexed = index();
            if (take('*')) {
                indexed = false;
                precision = Math.max(Directive.NO_PRECISION, numberFromArgument());
                out.add(precision < 0 ? "%!(BADPREC)" : "");
            } else {
                precision = Math.max(0, number());
            }
        }
        if (!indexed) {
            index();
        }
        return width == ABSENT
                ? new Directive(flags, 0, precision)
                : new Directive(width < 0 ? flags + "-" : flags, Math.abs(width), precision);
    }

    private void writeVerb(Directive directive) {
        if (at == format.length()) {
            out.add("%!(NOVERB)");
            return;
        }
        int verb = format.codePointAt(at);
        at += Character.charCount(verb);
        if (verb == '%') {
            out.add("%");
        } else if (badIndex || next >= arguments.size()) {
            out.add("%!" + Character.toString(verb) + (badIndex ? "(BADINDEX)" : "(MISSING)"));
        } else {
            out.add(Operand.of(arguments.get(next++)).format(verb, directive));
        }
    }

    /** Steps over a choice of argument, such as "[2]", and says whether it was well formed. */
    private boolean index() {
        if (!take('[')) {
            return false;
        }
        reordered = true;
        int close = at + 1 < format.length() ? format.indexOf(']', at) : -1;
        int position = close < 0 ? ABSENT : number();
        boolean wellFormed = position != ABSENT && at == close;
        if (wellFormed && position >= 1 && position <= arguments.size()) {
            next = position - 1;
        } else {
            badIndex = true;
        }
        at = Math.max(at, close + 1);
        return wellFormed;
    }

    private int number() {
        int number = ABSENT;
        while (at < format.length() && format.charAt(at) >= '0' && format.charAt(at) <= '9') {
            number = Math.max(0, number) * 10 + (format.charAt(at++) - '0');
            if (number > WIDEST) {
                throw new BuiltinLimitException("A width or precision is over the limit of " + WIDEST + ".");
            }
        }
        return number;
    }

    private int numberFromArgument() {
        return next < arguments.size()
                        && Operand.of(arguments.get(next++)) instanceof IntegerOperand integer
                        && integer.value().abs().compareTo(BigInteger.valueOf(WIDEST)) <= 0
                ? integer.value().intValue()
                : ABSENT;
    }

    private boolean take(char c) {
        boolean found = at < format.length() && format.charAt(at) == c;
        at += found ? 1 : 0;
        return found;
    }
}
