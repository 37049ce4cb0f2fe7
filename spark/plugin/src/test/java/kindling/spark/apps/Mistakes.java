package kindling.spark.apps;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * RDD programs that each make one caching mistake. After the size and the iterations, the arguments
 * are a program's name, and {@code mended} or {@code mistaken}.
 */
public final class Mistakes extends Application {
    private final String name;
    private final boolean isMended;

    private Mistakes(String name, boolean isMended) {
        this.name = name;
        this.isMended = isMended;
    }

    public static void main(String[] arguments) {
        new Mistakes(arguments[2], arguments[3].equals("mended")).launch(arguments);
    }

    @Override
    double run(JavaSparkContext spark, int size, int iterations) {
        switch (name) {
            case "repeated_map":
                return repeatedMap(spark, size);
            case "small_heap":
                return smallHeap(spark, size, iterations);
            case "hasty_unpersist":
                return hastyUnpersist(spark, size);
            case "needless_serializing":
                return needlessSerializing(spark, size);
            case "repeated_grouping":
                return repeatedGrouping(spark, size, iterations);
            default:
                throw new IllegalArgumentException("there is no program named " + name);
        }
    }

    private double repeatedMap(JavaSparkContext spark, int size) {
        JavaRDD<long[]> rows = generate(spark, size, Mistakes::drawLine).map(Mistakes::parse);
        if (isMended) {
            rows.cache();
        }
        long even = rows.filter(row -> row[0] % 2 == 0).count();
        long keys = rows.mapToPair(row -> new Tuple2<>(row[1] % 1000, row[2]))
                .reduceByKey(Long::sum)
                .count();
        return even + keys + rows.mapToDouble(row -> row[3]).sum();
    }

    /** The program is right. It is mended by giving it more memory. */
    private static double smallHeap(JavaSparkContext spark, int size, int iterations) {
        JavaRDD<long[]> rows =
                generate(spark, size, Mistakes::drawLine).map(Mistakes::parse).cache();
        double checksum = 0;
        for (int i = 0; i < iterations; i++) {
            int column = i;
            checksum += rows.mapToDouble(row -> row[column]).sum();
        }
        return checksum;
    }

    private double hastyUnpersist(JavaSparkContext spark, int size) {
        JavaRDD<long[]> rows =
                generate(spark, size, Mistakes::drawLine).map(Mistakes::parse).cache();
        long count = rows.count();
        JavaRDD<Long> sums = rows.map(row -> Arrays.stream(row).sum());
        if (!isMended) {
            rows.unpersist(true);
        }
        return count + sums.distinct().count();
    }

    private double needlessSerializing(JavaSparkContext spark, int size) {
        JavaRDD<Tuple2<Long, String>> pairs =
                generate(spark, size, random -> new Tuple2<>(random.nextLong(99), "item"));
        if (!isMended) {
            pairs.persist(StorageLevel.MEMORY_ONLY_SER());
        }
        return pairs.mapToDouble(pair -> pair._1()).sum();
    }

    private double repeatedGrouping(JavaSparkContext spark, int size, int iterations) {
        JavaRDD<long[]> links = JavaPairRDD.fromJavaRDD(generateEdges(spark, size))
                .groupByKey()
                .values()
                .map(PageRank::distinct);
        if (isMended) {
            links.cache();
        }
        double checksum = links.count();
        for (int i = 0; i < iterations; i++) {
            int least = 5 * i;
            checksum += links.filter(targets -> targets.length > least).count();
        }
        return checksum;
    }

    private static String drawLine(SplittableRandom random) {
        StringBuilder line = new StringBuilder();
        for (int i = 0; i < 16; i++) {
            line.append(random.nextLong(Long.MAX_VALUE)).append(',');
        }
        return line.toString();
    }

    private static long[] parse(String line) {
        return Arrays.stream(line.split(","))
                .mapToLong(word -> new BigInteger(word).pow(5).toString().hashCode() & 0xffff)
                .toArray();
    }
}
