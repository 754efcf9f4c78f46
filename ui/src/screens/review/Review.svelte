<script lang="ts">
  import Empty from "../../design/Empty.svelte";
  import { navigation } from "../../state/navigation.svelte";
  import Trial from "./Trial.svelte";
</script>

{#if navigation.trial === null}
  <Empty
    icon="chart"
    title="No trial is open"
    text="Record a trial, or open an earlier one from a patient’s visits."
  >
    <button class="primary" onclick={() => navigation.go("patients")}>Go to patients</button>
  </Empty>
{:else}
  {#key navigation.trial}<Trial id={navigation.trial} />{/key}
{/if}
