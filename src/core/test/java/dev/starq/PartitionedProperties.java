package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** A tensor in blocks gives what it gives in one piece. */
class PartitionedProperties {

    /** Cuts a tensor at random, and sends every task and result through serialisation, as a cluster would. */
    private record Pieces(Tensor whole, Random random) implements PartitionedTensor {

        @Override
        public ElementType type() {
            return whole.type();
        }

        @Override
        public int size(Mode mode) {
            return whole.size(mode);
        }

        @Override
        public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
            return overTubes(block -> sent(sent(task).run(block)), merge);
        }

        @Override
        public <S extends Serializable> Slices<S> regroup(
                String stage, ElementType type, int slices, Mapping<S> mapping, Merge<S> merge) {
            Tensor hat = Tensor.allocate(Arena.ofAuto(), type, whole.columns(), slices, whole.rows())
                    .permute(Mode.THREE, Mode.ONE, Mode.TWO);
            S result = overTubes(block -> sent(sent(mapping).run(block, under(block, hat))), merge);
            return new Slices<>() {
                @Override
                public S result() {
                    return result;
                }

                @Override
                public <R extends Serializable> void forEach(
                        String name, int count, Task<R> task, Consumer<R> results) {
                    for (int end = count, first; end > 0; end = first) {
                        first = random.nextInt(end);
                        Block block = Block.of(hat.range(Mode.THREE, first, end), 0, 0, first, Arena.ofAuto());
                        results.accept(sent(sent(task).run(block)));
                    }
                }

                @Override
                public void close() {
                    hat.segment().fill((byte) -1);
                }
            };
        }

        private <R extends Serializable> R overTubes(Function<Block, R> task, Merge<R> merge) {
            int height = 1 + random.nextInt(whole.rows()), width = 1 + random.nextInt(whole.columns());
            List<R> results = new ArrayList<>();
            for (int i = 0; i < whole.rows(); i += height) {
                for (int j = 0; j < whole.columns(); j += width) {
                    Tensor part = whole.range(Mode.ONE, i, Math.min(whole.rows(), i + height))
                            .range(Mode.TWO, j, Math.min(whole.columns(), j + width));
                    results.add(task.apply(Block.of(part, i, j, 0, Arena.ofAuto())));
                }
            }
            return results.stream().reduce(sent(merge)::join).orElseThrow();
        }

        private static Tensor under(Block block, Tensor a) {
            int i = block.origin(Mode.ONE), j = block.origin(Mode.TWO);
            return a.range(Mode.ONE, i, i + block.tensor().rows())
                    .range(Mode.TWO, j, j + block.tensor().columns());
        }
    }

    @SuppressWarnings({"unchecked", "BanSerializableRead"})
    private static <T> T sent(T value) {
        try {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                out.writeObject(value);
            }
            return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        } catch (IOException | ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }

    @Property(seed = "61")
    void aStagedSvdIsTheSvd(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        try (StagedSvd staged = s.star.stage(new Pieces(a, s.random))) {
            double least = Setting.distance(a, s.star.project(a)) / a.norm();
            assertThat(staged.error().relative()).isCloseTo(least, within(1e-12));
            for (Truncation truncation : List.of(
                    Truncation.full(),
                    Truncation.rank(1),
                    Truncation.energy(0.7).choosingP(),
                    Truncation.relativeError(0.5 + least / 2).choosingP(),
                    Truncation.compressionRatio(0.05))) {
                TensorSvd expected = s.star.svd(a, truncation), actual = staged.svd(truncation);

                assertThat(actual.multirank()).isEqualTo(expected.multirank());
                assertThat(actual.error().projection())
                        .isCloseTo(expected.error().projection(), within(1e-12));
                assertThat(actual.error().relative())
                        .isCloseTo(Setting.distance(a, actual.reconstruct()) / a.norm(), within(1e-12))
                        .isCloseTo(expected.error().relative(), within(1e-12));
            }
        }
    }

    @Example
    void aClosedStageIsRefused() {
        Setting s = Setting.inDoublePrecision(1);
        StagedSvd staged = s.star.stage(new Pieces(s.tensor(), s.random));
        staged.close();
        assertThatIllegalStateException()
                .isThrownBy(() -> staged.svd(Truncation.rank(1)))
                .withMessage("the staged SVD is closed");
        assertThatIllegalStateException()
                .isThrownBy(() -> staged.singularValues(Truncation.rank(1)))
                .withMessage("the staged SVD is closed");
    }

    @Example
    void aFitForATargetKeepsTheStrongColumnsAndAFewMore() {
        Random random = new Random(1);
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, 12, 11, 30)
                .setAll((_, _, k) -> random.nextGaussian() * (k < 3 ? 1 : 1e-6));
        assertThat(Transform.fitted(new Pieces(a, random), Truncation.energy(0.99))
                        .p())
                .isEqualTo(3);
        assertThat(Transform.fitted(new Pieces(a, random), Truncation.relativeError(0.01))
                        .p())
                .isEqualTo(5);
        assertThat(Transform.fitted(new Pieces(a, random), Truncation.rank(2)).p())
                .isEqualTo(30);
    }

    @Property(seed = "65")
    void theValuesKnownBeforehandAreThoseOfTheSvd(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        try (StagedSvd staged = s.star.stage(new Pieces(a, s.random))) {
            for (Truncation truncation :
                    List.of(Truncation.rank(1), Truncation.energy(0.7).choosingP())) {
                double[][] values = staged.singularValues(truncation);
                TensorSvd expected = s.star.svd(a, truncation);

                assertThat(values.length).isEqualTo(expected.transform().p());
                for (int k = 0; k < values.length; k++) {
                    assertThat(values[k]).containsExactly(expected.singularValues(k), within(1e-7 * a.norm()));
                }
            }
        }
    }

    @Property(seed = "66")
    void aTransformFittedToAnEnergyHoldsAllThatU3WouldKeep(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.ops.add(s.star.project(s.tensor(5, 6)), s.ops.scale(s.tensor(5, 6), 0.01));
        Truncation truncation = Truncation.energy(0.9).choosingP();
        TensorSvd withAll = Setting.algebra(Transform.fitted(a, s.n3)).svd(a, truncation);

        assertThat(Transform.fitted(new Pieces(a, s.random), truncation).p())
                .isGreaterThanOrEqualTo(withAll.transform().p());
    }

    @Property(seed = "62")
    void aTransformFittedInBlocksLosesTheSame(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        // Half of the tensors have a low rank along the tubes, which the Gram matrix cannot resolve.
        Tensor plain = s.random.nextBoolean() ? s.tensor() : s.star.project(s.tensor());
        Tensor a = s.ops.scale(plain, new double[] {1, 1e200, 1e-200}[s.random.nextInt(3)]);
        int p = 1 + s.random.nextInt(s.n3);
        Transform inBlocks = Transform.fitted(new Pieces(a, s.random), p);

        assertThat(loss(inBlocks, a)).isCloseTo(loss(Transform.fitted(a, p), a), within(1e-12));
    }

    private static double loss(Transform transform, Tensor a) {
        return TensorOps.of(Arena.ofAuto())
                        .subtract(a, Setting.algebra(transform).project(a))
                        .norm()
                / a.norm();
    }

    @Property(seed = "63", tries = 30)
    void theErrorUnderAGeneralMIsMeasuredInBlocks(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        Transform m =
                Transform.invertible(Ref.random(s.n3, s.n3, 1, true, s.random).tensor(ElementType.COMPLEX128));
        try (StagedSvd staged = Setting.algebra(m).stage(new Pieces(a, s.random))) {
            TensorSvd svd = staged.svd(Truncation.rank(1));

            assertThat(svd.error().relative())
                    .isCloseTo(Setting.distance(a, svd.reconstruct()) / a.norm(), within(1e-10));
        }
    }

    @Property(seed = "64")
    void aBlockOfTheApproximationIsThatPartOfTheWhole(@ForAll long seed) {
        Setting s = new Setting(seed);
        TensorSvd svd = s.star.svd(s.tensor(), s.random.nextBoolean() ? Truncation.energy(0.8) : Truncation.full());
        Tensor part = svd.reconstruct();
        List<Integer> origin = new ArrayList<>();
        for (Mode mode : Mode.values()) {
            int from = s.random.nextInt(part.size(mode));
            part = part.range(mode, from, from + 1 + s.random.nextInt(part.size(mode) - from));
            origin.add(from);
        }

        Tensor out = s.store(Ref.random(part.rows(), part.columns(), part.slices(), s.type.isComplex(), s.random));
        svd.reconstructInto(origin.get(0), origin.get(1), origin.get(2), out);

        s.assertClose(out, part);
    }

    @Test
    void nanIsNamedByItsIndexInTheWhole() {
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, 9, 8, 3);
        a.set(8, 7, 2, Double.NaN);
        Pieces pieces = new Pieces(a, new Random(1));

        assertThatThrownBy(() -> Transform.fitted(pieces, 2)).hasMessageContaining("NaN at (8, 7, 2)");
        assertThatThrownBy(() -> Setting.algebra(Transform.dct(3, 2)).stage(pieces))
                .hasMessageContaining("NaN at (8, 7, 2)");
    }
}
