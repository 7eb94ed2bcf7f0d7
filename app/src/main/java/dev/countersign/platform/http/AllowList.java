package dev.countersign.platform.http;

import java.math.BigInteger;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides which addresses a request may reach: public ones, and those that the operator names. */
final class AllowList {
    private static final List<AddressRange> LOOPBACK = AddressRange.of("127.0.0.0/8", "::1");
    private static final List<AddressRange> PRIVATE =
            AddressRange.of("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7");
    // Clouds serve instance credentials here, inside the private IPv6 block.
    private static final List<AddressRange> METADATA = AddressRange.of("fd00:ec2::/32", "fd20:ce::254");
    private static final List<AddressRange> NAT64 = AddressRange.of("64:ff9b::/96");
    private static final List<AddressRange> UNICAST = AddressRange.of("0.0.0.0/0", "2000::/3");
    private static final List<AddressRange> RESERVED = AddressRange.of(
            "0.0.0.0/8",
            "100.64.0.0/10",
            "169.254.0.0/16",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/3",
            "2001::/23",
            "2001:db8::/32",
            "2002::/16",
            "3fff::/20");
    private static final Pattern HOST_NAME = Pattern.compile("(?=.*[a-z])[a-z0-9_][a-z0-9_.-]*");

    private final Set<String> hosts = new HashSet<>();
    private final List<AddressRange> ranges = new ArrayList<>();
    private boolean allowsPrivate;

    AllowList(List<String> entries) {
        entries.stream()
                .filter(entry -> !entry.isBlank())
                .map(AllowList::canonical)
                .forEach(this::add);
    }

    private void add(String entry) {
        if (entry.equals("loopback")) {
            ranges.addAll(LOOPBACK);
        } else if (entry.equals("private")) {
            allowsPrivate = true;
        } else if (HOST_NAME.matcher(entry).matches()) {
            hosts.add(entry);
        } else {
            ranges.add(AddressRange.parse(entry)
                    .orElseThrow(() -> new IllegalArgumentException("COUNTERSIGN_OUTBOUND_ALLOW holds '" + entry
                            + "'. Write 'loopback', 'private', a host name without scheme or port, or a CIDR range.")));
        }
    }

    boolean allows(String host, InetAddress resolved) {
        BigInteger address = AddressRange.number(resolved);
        if (within(NAT64, address)) {
            address = AddressRange.asIpv4(address);
        }
        if (hosts.contains(canonical(host)) || within(ranges, address)) {
            return true;
        }
        if (within(PRIVATE, address)) {
            return allowsPrivate && !within(METADATA, address);
        }
        return within(UNICAST, address) && !within(LOOPBACK, address) && !within(RESERVED, address);
    }

    /** By loopback, or at the addresses where clouds serve a machine's credentials. */
    boolean reachesThisMachine() {
        List<AddressRange> own = Stream.of(LOOPBACK, METADATA, AddressRange.of("169.254.169.254"))
                .flatMap(List::stream)
                .toList();
        return hosts.contains("localhost")
                || ranges.stream()
                        .anyMatch(range -> within(own, range.network())
                                || own.stream().anyMatch(each -> range.contains(each.network())));
    }

    private static boolean within(List<AddressRange> ranges, BigInteger address) {
        return ranges.stream().anyMatch(range -> range.contains(address));
    }

    private static String canonical(String name) {
        return name.strip().toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
    }
}
