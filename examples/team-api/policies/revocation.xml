<?xml version="1.0" encoding="UTF-8"?>
<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" xmlns:g="urn:xacml4g:1.0"
    PolicyId="revocation" Version="1.0"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
  <Description>Who may take away another user's access to a task. The resource is an edge.</Description>
  <g:Meta>
    <g:Vertices>
      <g:VertexEntity>dataObjects</g:VertexEntity>
      <g:VertexEntity>tasks</g:VertexEntity>
    </g:Vertices>
    <g:Edges>
      <g:EdgeEntity>accessRelations</g:EdgeEntity>
    </g:Edges>
  </g:Meta>
  <Target>
    <AnyOf>
      <AllOf>
        <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">revoke</AttributeValue>
          <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </Match>
      </AllOf>
    </AnyOf>
  </Target>
  <Rule RuleId="allocator" Effect="Permit">
    <Description>Whoever allocates the task may, and it goes on record.</Description>
    <g:Pattern PatternId="user-task-access">
      <g:Path>
        <g:Vertex Label="dataObjects" Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject">
          <AnyOf>
            <AllOf>
              <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">pmUser</AttributeValue>
                <AttributeDesignator AttributeId="typeCode"
                    Category="xacml4g:1.0:path-category:vertex"
                    DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
              </Match>
            </AllOf>
          </AnyOf>
        </g:Vertex>
        <g:Edge EdgeId="access" Type="accessRelations" Direction="from"/>
        <g:Path>
          <g:Vertex Label="tasks"/>
          <g:Edge Type="accessRelations" Direction="to" Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"/>
          <g:Vertex Label="dataObjects"/>
        </g:Path>
      </g:Path>
    </g:Pattern>
    <g:PatternCondition>
      <Apply FunctionId="xacml4g:1.0:function:equal">
        <AttributeDesignator EdgeId="access" AttributeId="typeKind" Category="xacml4g:1.0:path-category:edge"/>
        <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">allocates</AttributeValue>
      </Apply>
    </g:PatternCondition>
    <ObligationExpressions>
      <ObligationExpression ObligationId="urn:example:audit" FulfillOn="Permit">
        <AttributeAssignmentExpression AttributeId="event">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">access revoked</AttributeValue>
        </AttributeAssignmentExpression>
      </ObligationExpression>
    </ObligationExpressions>
  </Rule>
</Policy>
