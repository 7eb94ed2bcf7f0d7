package dev.countersign.engine.rego.builtins;

/** A result's text, which stops growing at the limits of size and time. */
final class Output {
    private final StringBuilder text = new StringBuilder();

    Output add(String piece) {
        Limits.checkTime();
        Limits.checkLength((long) text.length() + piece.length());
        text.append(piece);
        return this;
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
