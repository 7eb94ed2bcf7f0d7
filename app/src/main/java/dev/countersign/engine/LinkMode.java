package dev.countersign.engine;

/** Whether policies bind, or are only reported. */
public enum LinkMode {
    ENFORCE,
    OBSERVE;

    public static LinkMode of(boolean observing) {
        return observing ? OBSERVE : ENFORCE;
    }
}
