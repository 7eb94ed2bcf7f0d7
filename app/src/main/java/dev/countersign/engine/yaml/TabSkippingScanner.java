package dev.countersign.engine.yaml;

import java.util.List;
import java.util.function.Supplier;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.scanner.Scanner;
import org.yaml.snakeyaml.scanner.ScannerException;
import org.yaml.snakeyaml.scanner.ScannerImpl;
import org.yaml.snakeyaml.tokens.Token;

/** Lets a tab stand between two things on a line, as go-yaml does and SnakeYAML does not. Neither lets it indent. */
final class TabSkippingScanner implements Scanner {
    private final StreamReader input;
    private final Scanner tokens;
    private final List<String> lines;

    TabSkippingScanner(String text, StreamReader input, LoaderOptions options) {
        this.input = input;
        this.tokens = new ScannerImpl(input, options);
        this.lines = text.lines().toList();
    }

    @Override
    public boolean checkToken(Token.ID... choices) {
        return pastTabs(() -> tokens.checkToken(choices));
    }

    @Override
    public Token peekToken() {
        return pastTabs(tokens::peekToken);
    }

    @Override
    public Token getToken() {
        return pastTabs(tokens::getToken);
    }

    @Override
    public void resetDocumentIndex() {
        tokens.resetDocumentIndex();
    }

    /** The scanner gives up before it has consumed the tab, so it can go on from the next character. */
    private <T> T pastTabs(Supplier<T> step) {
        while (true) {
            try {
                return step.get();
            } catch (ScannerException e) {
                if (input.peek() != '\t' || !e.getProblem().contains("cannot start any token") || isInIndentation()) {
                    throw e;
                }
                while (input.peek() == '\t' || input.peek() == ' ') {
                    input.forward();
                }
            }
        }
    }

    private boolean isInIndentation() {
        return input.getLine() >= lines.size()
                || lines.get(input.getLine()).chars().limit(input.getColumn()).allMatch(c -> c == ' ' || c == '-');
    }
}
