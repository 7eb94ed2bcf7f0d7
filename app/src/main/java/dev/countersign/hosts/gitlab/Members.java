package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Who holds which role in a group or project. */
final class Members {
    private final Api api;

    Members(Api api) {
        this.api = api;
    }

    /** The account's role in the group or above it, if that is in force. */
    Optional<Long> roleIn(String groupId, String accountId) {
        return api.find(Call.get("/groups/" + groupId + "/members/all/" + accountId, Need.READ))
                .filter(Members::isInForce)
                .map(Members::role);
    }

    /** Only those whose role is in force. Someone who is listed twice has the higher one. */
    Map<HostAccount, Long> roles(String path) {
        Map<HostAccount, Long> roles = new LinkedHashMap<>();
        Call call = Call.get(path, Need.READ);
        for (Json member : LinkedPages.whole(api, call, null, each -> List.of(each.id(), role(each)))) {
            if (isInForce(member)) {
                roles.merge(Accounts.read(member), role(member), Math::max);
            }
        }
        return roles;
    }

    private static long role(Json member) {
        return member.at("access_level").number();
    }

    /** An expired membership stays listed until a daily job removes it. Dates in this form sort as text. */
    private static boolean isInForce(Json member) {
        String expiry = member.at("expires_at").textOrEmpty().replaceFirst("T.*", "");
        return member.at("state").text().equals("active")
                && Set.of("", "active").contains(member.at("membership_state").textOrEmpty())
                && role(member) >= Roles.GUEST
                && (expiry.isEmpty()
                        || expiry.compareTo(LocalDate.now(ZoneOffset.UTC).toString()) > 0);
    }
}
