package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Json;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** What a project can switch off. GitLab then refuses calls in the same words as for a missing role. */
final class Features {
    private final Projects projects;

    Features(Projects projects) {
        this.projects = projects;
    }

    static boolean hasRepository(Json settings) {
        return isOn(settings, "repository");
    }

    <T> T ofRepository(HostRepository repository, Supplier<T> read, T nothing) {
        return unlessOff(repository, Features::hasRepository, read, nothing);
    }

    <T> T ofMergeRequests(HostRepository repository, Supplier<T> read, T nothing) {
        return unlessOff(
                repository, settings -> hasRepository(settings) && isOn(settings, "merge_requests"), read, nothing);
    }

    private <T> T unlessOff(HostRepository repository, Predicate<Json> isOn, Supplier<T> read, T nothing) {
        try {
            return read.get();
        } catch (HostException e) {
            if (e.reason() == HostException.Reason.REFUSED && !isOn.test(projects.settings(repository))) {
                return nothing;
            }
            throw e;
        }
    }

    private static boolean isOn(Json settings, String feature) {
        return !settings.at(feature + "_access_level").textOrEmpty().equals("disabled");
    }
}
