package dev.starq;

import dev.starq.testkit.Signatures;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ApiTest {

    @Test
    void theApiIsTheListedOne() throws IOException, ClassNotFoundException {
        Signatures.assertUnchanged("core", "dev.starq", "dev.starq.methods");
    }
}
