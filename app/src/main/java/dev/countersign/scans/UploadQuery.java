package dev.countersign.scans;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Wording;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parameters of an upload. */
record UploadQuery(String project, @Nullable ScannerType scanner, Set<ScannerType> covers, Upload upload) {
    private static final List<String> NAMES = List.of(
            "project",
            "sha",
            "scanner",
            "covers",
            "severity",
            "category",
            "pipeline",
            "pipeline_source",
            "branch",
            "status",
            "replace");

    private enum ScanStatus {
        SUCCESS,
        FAILED,
        CANCELED
    }

    private enum Flag {
        TRUE,
        FALSE
    }

    /** Takes the raw query, since the servlet's own parameters would swallow a body sent as a form, which is curl's default. */
    static UploadQuery parse(@Nullable String query) {
        Map<String, String> values = values(requireNonNullElse(query, ""));
        String branch = values.get("branch");
        ScanStatus status = choice(values, "status", ScanStatus.class);
        return new UploadQuery(
                required(values, "project"),
                choice(values, "scanner", ScannerType.class),
                Stream.ofNullable(values.get("covers"))
                        .flatMap(list -> Arrays.stream(list.split(",", -1)))
                        .map(type -> choose("scanner", type.strip(), ScannerType.class))
                        .collect(toCollection(TreeSet::new)),
                new Upload(
                        Inputs.sha("sha", required(values, "sha")),
                        branch == null ? null : Inputs.branchName(branch),
                        values.get("category"),
                        values.get("pipeline"),
                        values.get("pipeline_source"),
                        choice(values, "severity", Severity.class),
                        status == null ? null : status == ScanStatus.SUCCESS,
                        choice(values, "replace", Flag.class) == Flag.TRUE));
    }

    /** An empty value counts as none, since that is what an unset variable of a CI script leaves. */
    private static Map<String, String> values(String query) {
        Map<String, String> values = new HashMap<>();
        for (String pair : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (!pair.isEmpty() && !NAMES.contains(parts[0])) {
                throw RefusalException.invalid(
                        "There is no parameter " + Inputs.quote(parts[0]) + ". Use: " + String.join(", ", NAMES) + ".");
            }
            if (parts.length == 2 && !parts[1].isEmpty() && values.put(parts[0], decode(parts[0], parts[1])) != null) {
                throw RefusalException.invalid("The parameter " + parts[0] + " is given twice.");
            }
        }
        return values;
    }

    private static String decode(String name, String value) {
        try {
            String decoded = URLDecoder.decode(value, UTF_8);
            return name.equals("project") ? Inputs.storable(decoded) : Inputs.name(name, decoded);
        } catch (IllegalArgumentException e) {
            throw RefusalException.invalid("The parameter " + name + " is not properly URL-encoded.");
        }
    }

    private static String required(Map<String, String> values, String name) {
        String value = values.get(name);
        if (value == null) {
            throw RefusalException.invalid("The parameter " + name + " needs a value.");
        }
        return value;
    }

    private static <E extends Enum<E>> @Nullable E choice(Map<String, String> values, String name, Class<E> type) {
        String value = values.get(name);
        return value == null ? null : choose(name, value, type);
    }

    private static <E extends Enum<E>> E choose(String name, String value, Class<E> type) {
        return EnumSet.allOf(type).stream()
                .filter(choice -> choice.name().equalsIgnoreCase(value))
                .findFirst()
                .orElseThrow(() -> RefusalException.invalid("There is no " + name + " " + Inputs.quote(value)
                        + ". Use one of: "
                        + EnumSet.allOf(type).stream().map(Wording::spelling).collect(joining(", ")) + "."));
    }
}
