<!-- @component Says what must come before calibrating or recording, and leads there. -->
<script lang="ts">
  import Empty from "../design/Empty.svelte";
  import { capture } from "../state/capture.svelte";
  import { navigation } from "../state/navigation.svelte";
</script>

{#if !capture.status?.patient}
  <Empty
    icon="person"
    title="Choose a patient first"
    text="Pick or add a patient, then choose New recording."
  >
    <button class="primary" onclick={() => navigation.go("patients")}>Go to patients</button>
  </Empty>
{:else}
  <Empty
    icon="sensor"
    title={capture.connected ? "Some segments have no sensor" : "No sensors are connected"}
    text={capture.connected
      ? "Assign a sensor to every segment, or choose a smaller body model."
      : "Connect the sensors and assign each to its segment."}
  >
    <button class="primary" onclick={() => navigation.go("sensors")}>Go to sensors</button>
  </Empty>
{/if}
