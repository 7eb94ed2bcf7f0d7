package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans.Dependency;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/** An SPDX 2 document in JSON. The names of its own licences can follow the packages. */
final class SpdxDocument {
    private static final Set<String> PACKAGE_KEYS = Excerpt.keys(
            "name versionInfo licenseConcluded licenseDeclared externalRefs referenceType referenceLocator");
    private static final Set<String> LICENSE_KEYS = Set.of("licenseId", "extractedText", "name");
    private static final Pattern REFERENCE = Pattern.compile("(?<![\\w:.-])LicenseRef-[\\w.-]++");
    private static final Pattern HASHED = Pattern.compile(".*-\\p{XDigit}{7,}+");
    private static final Pattern SHORT_NAME = Pattern.compile("[^\\r\\n]{1,100}");
    private static final Pattern COMPOUND = Pattern.compile("(?i)\\s(?:and|or)\\s");
    // An upgrade of the tool must not make it another tool.
    private static final Pattern TOOL_VERSION = Pattern.compile("[- ](?:v?\\d++\\..*|\\p{XDigit}{7,}+|dev)$");

    private final List<Dependency> packages = new ArrayList<>();
    private final Map<String, String> names = new HashMap<>();
    private final Tally packageCount;
    private final Tally licenseCount = new Tally("custom licences and references to them", Packages.MAX_DETAILS);
    private String tool = Texts.tool("");

    SpdxDocument(ReportLimits limits) {
        packageCount = new Tally("components", limits.maxFindings());
    }

    void readPackages(JsonParser parser) {
        Excerpt.each("packages", parser, () -> add(Excerpt.read(parser, PACKAGE_KEYS)));
    }

    void readLicenses(JsonParser parser) {
        Excerpt.each("hasExtractedLicensingInfos", parser, () -> {
            licenseCount.add(1);
            JsonNode license = Excerpt.read(parser, LICENSE_KEYS);
            String id = text(license, "/licenseId");
            Stream.of(text(license, "/extractedText"), text(license, "/name"))
                    .filter(name ->
                            Packages.isLicense(name) && SHORT_NAME.matcher(name).matches())
                    .findFirst()
                    .filter(name -> HASHED.matcher(id).matches())
                    .ifPresent(name -> names.put(id, name));
        });
    }

    void readCreators(JsonParser parser) {
        tool = Texts.tool(Excerpt.read(parser, Set.of("creators"))
                .path("creators")
                .valueStream()
                .map(creator -> Texts.clean(text(creator, ""), Texts.MAX_NAME))
                .filter(creator -> creator.startsWith("Tool:"))
                .map(creator -> TOOL_VERSION
                        .matcher(creator.substring("Tool:".length()).strip())
                        .replaceFirst(""))
                .distinct()
                .sorted()
                .collect(Collectors.joining("+")));
    }

    Contents finish(@Nullable ScannerType declared) {
        Contents contents = new Contents("spdx-json");
        if (declared != null) {
            contents.addScan(tool, true, declared, List.of());
        }
        packages.replaceAll(each -> new Dependency(
                each.name(),
                each.version(),
                each.purl(),
                each.licenses().stream().map(this::named).toList()));
        contents.addComponents(tool, packages);
        return contents;
    }

    private void add(JsonNode entry) {
        packageCount.add(1);
        String purl = entry.path("externalRefs")
                .valueStream()
                .filter(ref -> text(ref, "/referenceType").equalsIgnoreCase("purl"))
                .map(ref -> text(ref, "/referenceLocator"))
                .findFirst()
                .orElse("");
        List<String> licenses = Stream.of(text(entry, "/licenseConcluded"), text(entry, "/licenseDeclared"))
                .filter(Packages::isLicense)
                .limit(1)
                .map(Packages::expression)
                .toList();
        packages.add(Packages.dependency("", text(entry, "/name"), text(entry, "/versionInfo"), purl, licenses));
    }

    private String named(String expression) {
        return Packages.expression(REFERENCE.matcher(expression).replaceAll(reference -> {
            licenseCount.add(1);
            String name = names.getOrDefault(reference.group(), reference.group());
            boolean bracket = !reference.group().equals(expression)
                    && COMPOUND.matcher(name).find();
            return Matcher.quoteReplacement(bracket ? "(" + name + ")" : name);
        }));
    }
}
