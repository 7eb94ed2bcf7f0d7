package dev.countersign.web.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Wording;
import dev.countersign.organizations.PageAddresses;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriComponentsBuilder;
import org.springframework.web.util.UriUtils;

/** What templates call, as {@code ui}: addresses, and the API's values in words. */
public final class Ui {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("d MMM yyyy, HH:mm 'UTC'", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);
    private static final Pattern WEB_ADDRESS = Pattern.compile("(?i)https?://\\S+");
    private static final int SHORT_SHA = 10;

    private final Visit visit;

    Ui(Visit visit) {
        this.visit = visit;
    }

    static String keyOf(String id) {
        return id.substring(id.lastIndexOf('/') + 1);
    }

    public static String shortSha(String sha) {
        return sha.substring(0, Math.min(sha.length(), SHORT_SHA));
    }

    /** "PENDING_REVIEW" becomes "Pending review". */
    public static String words(String constant) {
        return StringUtils.capitalize(constant.toLowerCase(Locale.ROOT).replace('_', ' '));
    }

    /** The style for a verdict, a severity or a state. What is not known to be good never looks it. */
    public static String tone(@Nullable String constant) {
        return switch (String.valueOf(constant)) {
            case "APPROVED", "MET", "ENFORCED", "HEALTHY", "ACTIVE", "FINISHED" -> "good";
            case "PENDING", "REQUESTED", "DETECTED", "DEGRADED", "RATE_LIMITED", "MEDIUM" -> "wait";
            case "REJECTED",
                    "ERROR",
                    "CHANGES_REQUESTED",
                    "UNANSWERED",
                    "MISSING",
                    "FAILED",
                    "UNREACHABLE",
                    "CREDENTIAL_REJECTED",
                    "CRITICAL",
                    "HIGH" -> "bad";
            default -> "plain";
        };
    }

    public String time(String iso) {
        return TIME.format(Instant.parse(iso));
    }

    public String count(int number, String noun) {
        return Wording.count(number, noun);
    }

    /** Null unless it is a web address, since it comes from a tenant's host. */
    public @Nullable String external(@Nullable String url) {
        return url != null && WEB_ADDRESS.matcher(url).matches() ? url : null;
    }

    public @Nullable String username() {
        return visit.caller() == null ? null : visit.visitor().label();
    }

    public String slug() {
        return visit.slug();
    }

    public String assets() {
        return visit.prefix() + "/assets";
    }

    public String home() {
        return visit.base();
    }

    public String here() {
        return visit.base() + visit.here();
    }

    public String login() {
        return visit.login();
    }

    public String mergeRequest(String id) {
        return visit.base() + PageAddresses.MERGE_REQUESTS + keyOf(id);
    }

    public String run(String id) {
        return visit.base() + PageAddresses.RUNS + keyOf(id);
    }

    public String preview(String id) {
        return visit.base() + "/previews/" + keyOf(id);
    }

    public String place(String fullPath) {
        return below("/groups/", fullPath);
    }

    public String policies(String fullPath) {
        return below("/policies/", fullPath);
    }

    public String editor(String policyProject, String linkedAt, String file) {
        return below("/editor/", policyProject) + "?at=" + UriUtils.encode(linkedAt, UTF_8) + "&file="
                + UriUtils.encode(file, UTF_8);
    }

    public String changes(String id) {
        return visit.base() + "/changes?id=" + UriUtils.encode(id, UTF_8);
    }

    /** This page, with one of its lists after this cursor. */
    public String next(String list, String cursor) {
        return UriComponentsBuilder.fromUriString(here())
                .replaceQueryParam(list, cursor)
                .fragment(list)
                .build()
                .toUriString();
    }

    private String below(String kind, String fullPath) {
        return visit.base() + kind + UriUtils.encodePath(fullPath, UTF_8);
    }
}
