package dev.countersign.platform;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredJsonTest {
    private static final int FRAME = 1 << 20;

    /** The quotes add two bytes. */
    @ParameterizedTest
    @ValueSource(ints = {0, 9000, FRAME - 3, FRAME - 2, FRAME - 1, 2 * FRAME - 2, 3 * FRAME})
    void aValueComesBackWhereverItsFramesEnd(int length) {
        String value = new Random(length)
                .ints(length, 'a', 'z')
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();

        assertThat(StoredJson.unpack(StoredJson.pack(value), String.class)).isEqualTo(value);
    }
}
