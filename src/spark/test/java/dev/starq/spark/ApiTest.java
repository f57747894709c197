package dev.starq.spark;

import dev.starq.testkit.Signatures;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ApiTest {

    @Test
    void theApiIsTheListedOne() throws IOException, ClassNotFoundException {
        Signatures.assertUnchanged("spark", "dev.starq.spark");
    }
}
