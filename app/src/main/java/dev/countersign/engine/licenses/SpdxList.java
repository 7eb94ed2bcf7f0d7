package dev.countersign.engine.licenses;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.json.JsonFactory;

/**
 * The SPDX licence list, read from the SPDX library's jar when a licence is first looked up. The library's own classes
 * are not used: they keep global state, and go to the network unless a system property forbids it.
 */
final class SpdxList {
    static final String ONLY = "-only";
    static final String OR_LATER = "-or-later";

    private static final String RESOURCE = "/resources/stdlicenses/licenses.json";
    private static final Map<String, String> IDS = index(read());

    private record Listed(String id, String name, boolean deprecated) {}

    private SpdxList() {}

    /** The current id for an id or a name. All three are in lower case. */
    static Optional<String> id(String spelling) {
        return Optional.ofNullable(IDS.get(spelling));
    }

    private static Map<String, String> index(List<Listed> licenses) {
        Map<String, String> ids = new HashMap<>();
        for (Listed license :
                licenses.stream().filter(each -> !each.deprecated()).toList()) {
            ids.put(license.id(), license.id());
            ids.putIfAbsent(license.name(), license.id());
            // Until version 3 of the list, the GNU licences had no "only" and wrote "or later" as a plus sign.
            if (license.id().endsWith(ONLY)) {
                ids.putIfAbsent(license.id().replace(ONLY, ""), license.id());
                ids.putIfAbsent(license.name().replace(" only", ""), license.id());
            }
            if (license.id().endsWith(OR_LATER)) {
                ids.putIfAbsent(license.id().replace(OR_LATER, "+"), license.id());
            }
        }
        for (Listed license : licenses.stream().filter(Listed::deprecated).toList()) {
            String current = ids.getOrDefault(license.id(), ids.getOrDefault(license.name(), license.id()));
            ids.putIfAbsent(license.id(), current);
            ids.putIfAbsent(license.name(), current);
        }
        return ids;
    }

    /** Streamed, since starting a mapper would take longer than the rest of {@code validate}. */
    private static List<Listed> read() {
        List<Listed> licenses = new ArrayList<>();
        try (InputStream in = Objects.requireNonNull(SpdxList.class.getResourceAsStream(RESOURCE), RESOURCE);
                JsonParser json = new JsonFactory().createParser(ObjectReadContext.empty(), in)) {
            Map<String, String> fields = new HashMap<>();
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                if (token.isScalarValue() && json.currentName() != null) {
                    fields.put(json.currentName(), json.getString().toLowerCase(Locale.ROOT));
                } else if (token == JsonToken.END_OBJECT && fields.containsKey("licenseId")) {
                    licenses.add(new Listed(
                            fields.get("licenseId"),
                            fields.getOrDefault("name", ""),
                            "true".equals(fields.get("isDeprecatedLicenseId"))));
                    fields.clear();
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return licenses;
    }
}
