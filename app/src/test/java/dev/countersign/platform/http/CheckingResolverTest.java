package dev.countersign.platform.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Names resolve through a stub, and no connection is opened. */
class CheckingResolverTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "127.0.0.1",
                "127.9.9.9",
                "::1",
                "0.0.0.0",
                "::",
                "10.1.2.3",
                "172.31.0.1",
                "192.168.0.1",
                "169.254.1.1",
                "100.64.0.1",
                "198.18.0.1",
                "224.0.0.1",
                "255.255.255.255",
                "fe80::1",
                "fd12::1",
                "fec0::1",
                "ff02::1",
                "::ffff:10.0.0.1",
                "::10.0.0.1",
                "64:ff9b::10.0.0.1",
                "2002:a00:1::",
                "2001::1"
            })
    void refusesWhatIsNotPublicAndNamesTheSetting(String address) {
        assertThatThrownBy(() -> resolver(List.of(), address).resolve("git.test"))
                .isInstanceOf(AddressRefusedException.class)
                .hasMessageContainingAll("git.test", "COUNTERSIGN_OUTBOUND_ALLOW")
                .hasMessageNotContaining(address);
    }

    @ParameterizedTest
    @CsvSource({
        "'', 172.32.0.1, true",
        "'', 2a00::1, true",
        "'', 64:ff9b::172.32.0.1, true",
        "loopback, ::1, true",
        "loopback, 10.0.0.1, false",
        "private, 10.0.0.1, true",
        "private, fd12::1, true",
        "private, 127.0.0.1, false",
        "private, 169.254.1.1, false",
        "private, fd00:ec2::1, false",
        "10.1.0.0/16, 10.1.255.1, true",
        "10.1.0.0/16, 10.2.0.1, false",
        "10.1.0.1, 10.1.0.1, true",
        "10.1.0.1, 10.1.0.2, false",
        "fd12::/16, fd12::9, true",
        "GIT.test., 10.0.0.1, true",
        "test, 10.0.0.1, false"
    })
    void allowsOnlyWhatTheOperatorNames(String entry, String address, boolean allowed) throws Exception {
        assertThat(new AllowList(List.of(entry)).allows("git.test", InetAddress.getAllByName(address)[0]))
                .isEqualTo(allowed);
    }

    @Test
    void keepsARefusedAddressFromTheClientBesideAnAllowedOne() throws Exception {
        assertThat(resolver(List.of(), "10.0.0.1", "172.32.0.1").resolve("git.test", 443))
                .extracting(socket -> socket.getAddress().getHostAddress())
                .containsExactly("172.32.0.1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"10.0.0.0/33", "10.0.0.256", "https://git.test", "git.test:3000", "*", "abc:1"})
    void refusesToStartOnAnEntryThatItCannotRead(String entry) {
        assertThatThrownBy(() -> new AllowList(List.of(entry)))
                .hasMessageContainingAll("COUNTERSIGN_OUTBOUND_ALLOW", entry);
    }

    private static CheckingResolver resolver(List<String> allow, String... literals) throws UnknownHostException {
        InetAddress[] addresses = new InetAddress[literals.length];
        for (int i = 0; i < literals.length; i++) {
            addresses[i] = InetAddress.getAllByName(literals[i])[0];
        }
        return new CheckingResolver(new AllowList(allow), host -> addresses);
    }
}
