package dev.countersign.hosts.github;

import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Manners;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How GitHub's API is called.
 *
 * @param token empty for an anonymous call
 * @param dropToken null if a new token would fare no better
 * @param countsWrites whether GitHub's limits on creating content apply
 */
record GitHubManners(
        String root,
        String account,
        Supplier<String> token,
        @Nullable Runnable dropToken,
        boolean countsWrites) implements Manners {
    private static final HostBudget.Limit WRITES = new HostBudget.Limit("writes", 80, Duration.ofMinutes(1));
    private static final HostBudget.Limit CONTENT = new HostBudget.Limit("content", 500, Duration.ofHours(1));
    private static final Pattern CONTENT_PATH = Pattern.compile("/repos/[^/]+/[^/]+/(issues|pulls)(/.*)?");

    static GitHubManners withToken(Site site, Supplier<String> token) {
        return new GitHubManners(site.rest(), "", token, null, false);
    }

    @Override
    public String product() {
        return "GitHub";
    }

    @Override
    public String authorization() {
        String text = token.get();
        return text.isEmpty() ? "" : "Bearer " + text;
    }

    @Override
    public Map<String, String> headers() {
        return Map.of("Accept", "application/vnd.github+json", "X-GitHub-Api-Version", "2022-11-28");
    }

    @Override
    public boolean renew() {
        if (dropToken != null) {
            dropToken.run();
        }
        return dropToken != null;
    }

    @Override
    public List<HostBudget.Limit> limits(Call call) {
        if (!countsWrites || call.isRead()) {
            return List.of();
        }
        return CONTENT_PATH.matcher(call.path()).matches() ? List.of(WRITES, CONTENT) : List.of(WRITES);
    }

    @Override
    public String whenUnauthenticated() {
        return "The App's id or private key is wrong, the key was deleted, or this server's clock is off.";
    }
}
