# Gives every pod's probes the time that an emulated processor needs. Starting a
# probe's command takes it seconds. What the probes do stays as the chart has it.
apiVersion: admissionregistration.k8s.io/v1beta1
kind: MutatingAdmissionPolicy
metadata: {name: slow-probes}
spec:
  matchConstraints:
    resourceRules: [{apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [pods]}]
  reinvocationPolicy: Never
  mutations:
    - patchType: ApplyConfiguration
      applyConfiguration:
        expression: >
          Object{spec: Object.spec{containers: object.spec.containers.filter(c, has(c.startupProbe)).map(c, Object.spec.containers{
            name: c.name, startupProbe: Object.spec.containers.startupProbe{timeoutSeconds: 60, periodSeconds: 5}})}}
    - patchType: ApplyConfiguration
      applyConfiguration:
        expression: >
          Object{spec: Object.spec{containers: object.spec.containers.filter(c, has(c.livenessProbe)).map(c, Object.spec.containers{
            name: c.name, livenessProbe: Object.spec.containers.livenessProbe{timeoutSeconds: 60, periodSeconds: 60}})}}
    - patchType: ApplyConfiguration
      applyConfiguration:
        expression: >
          Object{spec: Object.spec{containers: object.spec.containers.filter(c, has(c.readinessProbe)).map(c, Object.spec.containers{
            name: c.name, readinessProbe: Object.spec.containers.readinessProbe{timeoutSeconds: 60, periodSeconds: c.name == "router" ? 5 : 30}})}}
---
apiVersion: admissionregistration.k8s.io/v1beta1
kind: MutatingAdmissionPolicyBinding
metadata: {name: slow-probes}
spec: {policyName: slow-probes}
