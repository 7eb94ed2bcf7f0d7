package dev.countersign;

/** Runs the command line, of which the server is one sub-command. */
public final class Countersign {
    private Countersign() {}

    public static void main(String[] args) {}
}
