package dev.starq.examples;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import java.lang.foreign.Arena;
import java.util.Random;

/** Runs the three kernels in a loop. All tensors are made once, so memory stays flat however long it runs. */
public final class FlatLoop {

    private FlatLoop() {}

    public static void main(String[] args) {
        int rounds = args.length > 0 ? Integer.parseInt(args[0]) : 200, n = 48, n3 = 64, p = 8, k = 4;
        try (Arena arena = Arena.ofShared()) {
            TensorOps ops = TensorOps.of(arena);
            Tensor forward = ops.facewiseTranspose(Transform.dct(n3, p).matrix(arena));
            Tensor a = Tensor.allocate(arena, ElementType.FLOAT64, n, n, n3);
            Tensor hat = Tensor.allocate(arena, ElementType.FLOAT64, n, n, p);
            Tensor gram = Tensor.allocate(arena, ElementType.FLOAT64, n, n, p);
            Tensor u = Tensor.allocate(arena, ElementType.FLOAT64, n, k, p);
            Tensor values = Tensor.allocate(arena, ElementType.FLOAT64, k, 1, p);
            Tensor v = Tensor.allocate(arena, ElementType.FLOAT64, n, k, p);
            Random random = new Random(1);

            for (int round = 0; round < rounds; round++) {
                a.setAll((_, _, _) -> random.nextDouble());
                ops.modeProductInto(a, Mode.THREE, forward, hat);
                ops.facewiseProductInto(hat.transposeSlices(), hat, gram);
                ops.facewiseSvdInto(gram, u, values, v);
            }
            System.out.println("largest " + values.get(0, 0, 0));
        }
    }
}
